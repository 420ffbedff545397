cmake_minimum_required(VERSION 3.21)
project(barneswall LANGUAGES CXX)

option(BARNESWALL_WERROR "Treat warnings as errors" OFF)
set(BARNESWALL_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
option(BARNESWALL_SELF_TEST "Build the native test program in place of the Python module" OFF)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang"
   OR (CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12))
  message(FATAL_ERROR "barneswall needs the vector extensions of GCC 12 or later, or of Clang 14 or later")
endif()
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# Clang defines no macro for some of these, and at link time they change the arithmetic of the whole process.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if("${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${CMAKE_MODULE_LINKER_FLAGS}" MATCHES
   "-Ofast|-ffp-model=(fast|aggressive)|-f(fast|associative|reciprocal)-math|-funsafe-math-optimizations|-ffinite-math-only|-fno-signed-zeros|-fno-honor-(nans|infinities)")
  message(FATAL_ERROR "barneswall needs IEEE arithmetic: remove ${CMAKE_MATCH_0} from CXXFLAGS and LDFLAGS")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
find_package(Threads REQUIRED)

# Without contraction every instruction set rounds alike. 16-bit lanes rely on overflow that wraps.
add_library(options INTERFACE)
target_compile_options(options INTERFACE -ffp-contract=off -fno-math-errno -fwrapv -Wall -Wextra
                                         $<$<BOOL:${BARNESWALL_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Interleave the independent recursive calls of Algorithm 2, as Clang does unasked; but do not unroll so
  # far that the interleaving runs out of registers.
  target_compile_options(options INTERFACE -fschedule-insns -fsched-pressure --param=max-completely-peel-times=4)
endif()
target_include_directories(options INTERFACE native)
target_link_libraries(options INTERFACE Threads::Threads)
if(BARNESWALL_SANITIZE)
  target_compile_options(options INTERFACE -fsanitize=${BARNESWALL_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  target_link_options(options INTERFACE -fsanitize=${BARNESWALL_SANITIZE})
endif()

add_library(common OBJECT native/channel/channel.cpp native/runtime/dispatch.cpp native/runtime/team.cpp
                          native/trellis/cosets.cpp)
target_link_libraries(common PRIVATE options)
set(objects $<TARGET_OBJECTS:common>)

# Slowest first: the linker keeps the first copy of a standard-library function, and every CPU can run that.
set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND instruction_sets avx2 avx512)
  set(flags_avx2 -mavx2 -mfma)
  set(flags_avx512 ${flags_avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl)
  target_compile_definitions(common PRIVATE BW_HAVE_AVX)
endif()
file(GLOB entries CONFIGURE_DEPENDS native/*/entry*.cpp)
foreach(isa IN LISTS instruction_sets)
  add_library(${isa} OBJECT ${entries})
  target_compile_definitions(${isa} PRIVATE BW_ISA=${isa})
  target_compile_options(${isa} PRIVATE ${flags_${isa}})
  target_link_libraries(${isa} PRIVATE options)
  list(APPEND objects $<TARGET_OBJECTS:${isa}>)
endforeach()

# Linked as a library, the objects follow the target's own, which is compiled for the baseline too.
if(BARNESWALL_SELF_TEST)
  add_executable(self_test tests/native/self_test.cpp)
  target_link_libraries(self_test PRIVATE ${objects} options)
  add_dependencies(self_test common ${instruction_sets})
else()
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(nanobind CONFIG REQUIRED)
  file(GLOB bindings CONFIGURE_DEPENDS native/python/*.cpp)
  nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS native/bindings.cpp ${bindings})
  target_link_libraries(_native PRIVATE nanobind-static ${objects} options)
  add_dependencies(_native common ${instruction_sets})
  install(TARGETS _native LIBRARY DESTINATION barneswall)
endif()
