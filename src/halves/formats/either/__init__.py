"""The formats that hold a table or a matrix. Their `parse` gives a Draft, or a SetFamily if sets are asked for."""
