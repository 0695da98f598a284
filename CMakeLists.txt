cmake_minimum_required(VERSION 3.18)

file(STRINGS include/insdel.h version_line REGEX "define INSDEL_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(insdel VERSION ${version} LANGUAGES C
        DESCRIPTION "Reed-Solomon codes that survive insertions and deletions")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(INSDEL_TESTS "Build the tests (needs cmocka)" OFF)
option(INSDEL_BENCH "Build the benchmark (needs ISA-L)" OFF)
option(INSDEL_WERROR "Treat warnings as errors" OFF)
set(INSDEL_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

include(TestBigEndian)
test_big_endian(big_endian)
if(big_endian OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  message(FATAL_ERROR "insdel needs a 64-bit little-endian target")
endif()

if(top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wvla -Wstrict-prototypes -Wmissing-prototypes)
if(INSDEL_WERROR)
  add_compile_options(-Werror)
endif()
if(INSDEL_SANITIZE)
  add_compile_options(-fsanitize=${INSDEL_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${INSDEL_SANITIZE})
endif()
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2) # a parent project with no build type still wants usable kernels
endif()

find_package(Threads REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(FLINT_INCLUDE_DIR flint/flint.h REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
set(dependencies ${FLINT_LIBRARY} ${GMP_LIBRARY} Threads::Threads m)
include_directories(SYSTEM ${XXHASH_INCLUDE_DIR} ${FLINT_INCLUDE_DIR})

# ---- The library ----

file(GLOB sources CONFIGURE_DEPENDS src/*/*.c)
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  list(FILTER sources EXCLUDE REGEX "kernel/avx(2|512)\\.c$")
endif()
# Only these two files may use the wider instructions, so the build runs on any x86-64.
set_source_files_properties(src/kernel/avx2.c PROPERTIES COMPILE_OPTIONS -mavx2)
set_source_files_properties(src/kernel/avx512.c PROPERTIES
                            COMPILE_OPTIONS "-mavx512f;-mavx512bw;-mavx512dq;-mavx512vbmi;-mgfni")

add_library(insdel_objects OBJECT ${sources})
target_include_directories(insdel_objects PRIVATE include src)

add_library(insdel_static STATIC $<TARGET_OBJECTS:insdel_objects>)
add_library(insdel_shared SHARED $<TARGET_OBJECTS:insdel_objects>)
foreach(library insdel_static insdel_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME insdel)
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE ${dependencies})
endforeach()
set_target_properties(insdel_shared PROPERTIES VERSION ${version} SOVERSION ${PROJECT_VERSION_MAJOR})

# ---- The command, linked statically so that it runs from any prefix ----

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(insdel_cli ${cli_sources})
set_target_properties(insdel_cli PROPERTIES OUTPUT_NAME insdel)
target_link_libraries(insdel_cli PRIVATE insdel_static)

if(INSDEL_BENCH)
  add_subdirectory(bench)
endif()
if(INSDEL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
