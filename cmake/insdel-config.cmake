# Defines insdel::insdel, the shared library, and insdel::static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/insdel-targets.cmake")
