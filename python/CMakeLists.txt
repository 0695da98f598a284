# insdel._native. setup.py names the headers; otherwise they are those of the tests' Python.
if(NOT PYTHON_INCLUDE_DIR)
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/find-python pytest numpy
                  OUTPUT_VARIABLE python OUTPUT_STRIP_TRAILING_WHITESPACE)
  execute_process(COMMAND ${python} -c "import sysconfig; print(sysconfig.get_path('include'))"
                  OUTPUT_VARIABLE PYTHON_INCLUDE_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()

file(GLOB native_sources CONFIGURE_DEPENDS native/*.c)
add_library(insdel_python MODULE ${native_sources})
set_target_properties(insdel_python PROPERTIES PREFIX "" OUTPUT_NAME _native SUFFIX .abi3.so
                                               LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(insdel_python SYSTEM PRIVATE ${PYTHON_INCLUDE_DIR})
target_link_libraries(insdel_python PRIVATE insdel_static)
if(APPLE)
  target_link_options(insdel_python PRIVATE LINKER:-undefined,dynamic_lookup)
else()
  target_link_options(insdel_python PRIVATE LINKER:--exclude-libs,ALL)
endif()
