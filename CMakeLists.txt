cmake_minimum_required(VERSION 3.18...4.0)
project(halves LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # there are none, and the scan needs a tool that clang may lack
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
option(HALVES_WERROR "Treat compiler warnings as errors" OFF)
set(HALVES_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")
if(CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)  # a compiler cache can't keep what uses them
endif()

find_package(Threads REQUIRED)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
list(REMOVE_ITEM sources ${bindings})

add_library(loops STATIC ${sources})
target_include_directories(loops PUBLIC cpp)
target_link_libraries(loops PUBLIC Threads::Threads)
# Without fused multiply-add, every machine ranks and slices a problem the same way.
target_compile_options(loops PUBLIC -Wall -Wextra -ffp-contract=off $<$<BOOL:${HALVES_WERROR}>:-Werror>)
target_compile_options(loops PUBLIC $<$<CXX_COMPILER_ID:AppleClang,Clang>:-Wno-bitwise-instead-of-logical>)  # no branches
if(HALVES_SANITIZE)
  target_compile_options(loops PUBLIC -g1 -fsanitize=${HALVES_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  target_link_options(loops PUBLIC -fsanitize=${HALVES_SANITIZE})
  set(keep_symbols NOSTRIP)
endif()

# An install compiles each folder as one unit, so that its files share their instances of templates.
if(CMAKE_UNITY_BUILD)
  set_target_properties(loops PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source ${sources})
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR}/cpp ${source})
    string(REGEX MATCH "^[^/]+" folder ${path})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  target_compile_options(loops PRIVATE -ffunction-sections)  # a module keeps only the part that it calls
  target_compile_options(loops PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)  # it takes them for headers
endif()

# Parsing the same headers for every file would take a third of the time.
set(common_headers <algorithm> <array> <cmath> <deque> <functional> <numeric> <optional> <span> <string> <vector>)
target_precompile_headers(loops PRIVATE ${common_headers} <atomic> <future> <random>)

# Each file of bindings is one module of halves._native, loaded only when its method runs.
foreach(binding ${bindings})
  get_filename_component(name ${binding} NAME_WE)
  nanobind_add_module(${name} NB_STATIC NB_SUPPRESS_WARNINGS ${keep_symbols} NB_DOMAIN halves ${binding})
  target_link_libraries(${name} PRIVATE loops)
  set_target_properties(${name} PROPERTIES DEFINE_SYMBOL "" UNITY_BUILD OFF)
  if(first_module AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    target_precompile_headers(${name} REUSE_FROM ${first_module})
  else()
    set(first_module ${name})
    target_precompile_headers(${name} PRIVATE ${common_headers} cpp/bindings/support.hpp)
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION halves/_native)
endforeach()
target_compile_options(nanobind-static PRIVATE -O1)  # it runs once for each call, and never in a loop
