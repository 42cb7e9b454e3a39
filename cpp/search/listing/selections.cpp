// Selections of members, with bounds on how many hold each element, and colours: Knuth's Algorithm M, on sparse sets.
//
// It branches on the element that is short of members and has the fewest to spare, over the first of them that is
// taken. Once none is short, it goes through the other elements in order, each of which may also get no more.
#include <utility>

#include "search/listing/listing.hpp"

namespace halves::search {
namespace {

class SelectionTree : public Tree {
 public:
  SelectionTree(const Selections& selections, Limits limits)
      : members_(selections.members),
        colours_(selections.colours),
        limits_(limits),
        elements_(selections.least.size()),
        cells_(members_.items.size()),
        holders_(cells_.size()),
        budget_(limits.budget()) {
    for (i32 element : members_.items) elements_[element].live++;
    i32 first = 0;
    i64 levels = 0;
    for (size_t index = 0; index < elements_.size(); ++index) {
      Element& element = elements_[index];
      const i32 most = selections.most[index], holders = element.live;
      element = {std::exchange(first, first + holders), 0, selections.least[index], most, levels + most};
      levels += colours_.empty() ? most : holders;
      if (element.need) required_.push_back(index);
    }
    short_ = required_.size();
    for (size_t member = 0; member < members_.size(); ++member) {
      if (!members_[member].empty()) smallest_ = std::min<i32>(smallest_, members_[member].size());
      for (i32 cell = members_.starts[member]; cell < members_.starts[member + 1]; ++cell) {
        Element& element = elements_[members_.items[cell]];
        open_ += !element.live;
        cells_[cell] = {i32(member), element.first + element.live++};
        holders_[cells_[cell].place] = cell;
      }
    }
    // Only if each member uses its elements up do those that are left bound the size.
    if (!colours_.empty() || std::ranges::any_of(selections.most, [](i32 most) { return most > 1; })) smallest_ = 0;
    nodes_.push_back({});
  }

  void branch(std::vector<i32>& choices) override {
    steps += kStepsPerNode;
    if (size == limits_.high || !open_ || (smallest_ && size + open_ / smallest_ < limits_.low)) return;
    Node& node = nodes_.back();
    if (short_) {
      node.element = tightest();
    } else {
      while (!elements_[node.cursor].live) node.cursor++;
      node.element = node.cursor;
    }
    const Element& element = elements_[node.element];
    for (i32 index = 0; index < element.live; ++index)
      choices.push_back(cells_[holders_[element.first + index]].member);
    std::ranges::sort(choices);
    if (short_) choices.resize(std::max(element.live - element.need + 1, 0));
    if (limits_.has_costs()) std::erase_if(choices, [&](i32 member) { return limits_.cost(member) > budget_; });
    if (!short_) choices.push_back(members_.size() + node.element);
  }

  void take(i32 choice) override {
    Node node = nodes_.back();
    nodes_.push_back({node.element, node.cursor, hidden_.size()});
    taken.push_back(choice);
    hide_holders(node.element, [&](i32 cell) { return cells_[cell].member <= choice; });
    if (size_t(choice) >= members_.size()) return;
    apply(choice, 1);
    for (i32 cell = members_.starts[choice]; cell < members_.starts[choice + 1]; ++cell) {
      i32 element = members_.items[cell], colour = colours_.empty() ? 0 : colours_[cell];
      if (colour) {
        hide_holders(element, [&](i32 other) { return colours_[other] != colour; });
      } else if (!elements_[element].room) {
        hide_holders(element, [](i32) { return true; });
      }
    }
  }

  void undo() override {
    if (size_t(taken.back()) < members_.size()) apply(taken.back(), -1);
    for (; hidden_.size() > nodes_.back().hidden; hidden_.pop_back()) {
      for (i32 element : members_[hidden_.back()]) open_ += !elements_[element].live++;
    }
    taken.pop_back(), nodes_.pop_back();
  }

  bool is_complete() const override { return !short_ && size >= limits_.low && (!open_ || size == limits_.high); }

  size_t level() const override {
    if (short_) return 2 * taken.size();
    const Element& element = elements_[nodes_.back().cursor];
    return 2 * (element.last_level - element.room) + 1;
  }

 private:
  struct Element {
    i32 first, live;  // its live cells are so many of `holders_` from there on, and the latest hidden come next
    i32 need, room;
    i64 last_level;  // each member that it takes leads to another
  };
  struct Cell {
    i32 member, place;
  };
  struct Node {
    i32 element, cursor;  // where it branches; no element before the cursor has a live member
    size_t hidden;        // members, before its choice
  };

  i32 tightest() {
    i32 best = 0, least_spare = INT32_MAX;
    for (size_t index = 0; index < required_.size() && least_spare > 0; ++index, ++steps) {
      const Element& element = elements_[required_[index]];
      if (element.need > 0 && element.live - element.need < least_spare)
        best = required_[index], least_spare = element.live - element.need;
    }
    return best;
  }

  void apply(i32 member, i32 change) {
    size += change;
    budget_ -= change * limits_.cost(member);
    for (i32 index : members_[member]) {
      Element& element = elements_[index];
      element.room -= change;
      if ((element.need -= change) == (change < 0)) short_ -= change;
    }
  }

  void hide_holders(i32 index, auto is_hidden) {
    const Element& element = elements_[index];
    for (i32 place = element.first + element.live; place-- > element.first;) {
      if (is_hidden(holders_[place])) hide(cells_[holders_[place]].member);
    }
  }

  void hide(i32 member) {
    hidden_.push_back(member);
    for (i32 cell = members_.starts[member]; cell < members_.starts[member + 1]; ++cell) {
      Element& element = elements_[members_.items[cell]];
      i32 last = element.first + --element.live, other = holders_[last];
      holders_[cells_[other].place = cells_[cell].place] = other;
      holders_[cells_[cell].place = last] = cell;
      open_ -= !element.live;
    }
    steps += 2 * members_[member].size();
  }

  Rows members_;
  std::span<const i32> colours_;
  Limits limits_;
  std::vector<Element> elements_;
  std::vector<Cell> cells_;
  std::vector<i32> holders_, required_, hidden_;
  std::vector<Node> nodes_;
  i32 short_, open_ = 0;  // elements that need more members, and that have live ones
  i32 smallest_ = INT32_MAX;
  u128 budget_;
};

}  // namespace

std::unique_ptr<Tree> tree_of(const Selections& selections, Limits limits) {
  return std::make_unique<SelectionTree>(selections, limits);
}

}  // namespace halves::search
