# Under Emscripten this builds the wasm core and the kernel harness; natively it builds the tests, with sanitizers.
cmake_minimum_required(VERSION 3.20)
project(dtnn LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Eigen is headers only, so the host's copy serves; Emscripten would search its own sysroot alone.
find_path(EIGEN_INCLUDE_DIR Eigen/Core
  HINTS ENV EIGEN_INCLUDE_DIR
  PATHS /usr/include /usr/local/include /opt/homebrew/include
  PATH_SUFFIXES eigen3 NO_CMAKE_FIND_ROOT_PATH REQUIRED)

include_directories(cpp)
include_directories(SYSTEM ${EIGEN_INCLUDE_DIR})
add_compile_definitions(EIGEN_MPL2_ONLY EIGEN_NO_IO)
add_compile_options(-Wall -Wextra -Werror)

function(sources_in name)
  list(TRANSFORM ARGN REPLACE ".+" "cpp/\\0/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB found CONFIGURE_DEPENDS ${patterns})
  set(${name} ${found} PARENT_SCOPE)
endfunction()

sources_in(kernel_sources kernels linalg)
sources_in(solver_sources dtnn estimators baselines algebra series trees groups stations draws relations patches motion surfaces gaps texture trust)
add_library(kernels OBJECT ${kernel_sources})
add_library(solvers OBJECT ${solver_sources})

if(EMSCRIPTEN)
  set(CMAKE_EXECUTABLE_SUFFIX .wasm)
  # Bulk memory makes memcpy and memset single instructions. Every engine with SIMD has it and the other two.
  string(APPEND CMAKE_CXX_FLAGS " -O3 -DNDEBUG -msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext")
  string(APPEND CMAKE_CXX_FLAGS " -fno-exceptions -fno-rtti")
  # boundary/heap.cpp aligns what malloc gives, so Eigen need not do that itself at each of a thousand places.
  add_compile_definitions(EIGEN_MALLOC_ALREADY_ALIGNED=1)
  # Older versions of Emscripten turn inlining off, and the loops of kernels/simd.h depend on it.
  string(APPEND CMAKE_CXX_FLAGS " -finline-functions")
  # Hot loops are vectorised by hand; the compiler's second copy of every other loop would only add bytes.
  target_compile_options(kernels PRIVATE -fno-vectorize)
  target_compile_options(solvers PRIVATE -Os)
  # These spend their time in the kernels that they call.
  set_source_files_properties(cpp/linalg/subspace.cpp cpp/linalg/symmetric_eigen.cpp cpp/linalg/threshold.cpp
    PROPERTIES COMPILE_OPTIONS -Os)
  # These work pixel by pixel, through small functions that must be inlined.
  sources_in(pixel_sources gaps motion)
  list(APPEND pixel_sources cpp/texture/matches.cpp cpp/texture/canvas.cpp)
  set_source_files_properties(${pixel_sources} PROPERTIES COMPILE_OPTIONS "-O2;-fno-vectorize")
  # Little of their time is spent in their own loops, so their size counts for more.
  sources_in(cold_sources draws relations stations)
  set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS -Oz)
  add_link_options(
    -sSTANDALONE_WASM --no-entry    # no JavaScript glue: ts/core/core.ts is the loader
    -sMALLOC=emmalloc               # a third of the size of dlmalloc
    -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB
    # V8 optimises whole functions, at a cost that grows faster than their size, so they are not merged with their caller.
    -sBINARYEN_EXTRA_PASSES=--one-caller-inline-max-function-size=40
    -sTOTAL_STACK=1MB -sINITIAL_MEMORY=4MB
    -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0  # the host's imports have no JavaScript library
  )

  file(GLOB boundary_sources CONFIGURE_DEPENDS cpp/boundary/*.cpp)
  add_executable(dtnn ${boundary_sources})
  target_compile_options(dtnn PRIVATE -Os)
  target_link_libraries(dtnn PRIVATE kernels solvers)

  sources_in(harness_sources harness)
  add_executable(harness ${harness_sources} cpp/boundary/heap.cpp cpp/boundary/job.cpp cpp/boundary/library.cpp
    cpp/estimators/tube_preconditioner.cpp cpp/motion/alignment.cpp)
  target_link_libraries(harness PRIVATE kernels)
else()
  string(APPEND CMAKE_CXX_FLAGS " -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all")

  file(GLOB test_sources CONFIGURE_DEPENDS cpp/tests/*.cpp)
  add_executable(native_tests ${test_sources})
  target_link_libraries(native_tests PRIVATE kernels solvers)
endif()
