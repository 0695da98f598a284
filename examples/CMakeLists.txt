# A project that uses insdel: an installed copy, or with -DINSDEL_GIT_URL=... one that it fetches.
cmake_minimum_required(VERSION 3.18)
project(insdel_examples C CXX)

if(INSDEL_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(insdel GIT_REPOSITORY ${INSDEL_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(insdel)
else()
  find_package(insdel 1 REQUIRED)
endif()

add_executable(three_symbols three_symbols.c)
add_executable(batch batch.cpp)
add_executable(stream stream.c)
target_link_libraries(three_symbols PRIVATE insdel::static)
target_link_libraries(batch PRIVATE insdel::insdel)
target_link_libraries(stream PRIVATE insdel::insdel)
