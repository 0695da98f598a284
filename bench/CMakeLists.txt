find_library(ISAL_LIBRARY isal REQUIRED)
find_library(FEC_LIBRARY fec REQUIRED)

file(GLOB bench_sources CONFIGURE_DEPENDS *.c)
add_executable(insdel-bench ${bench_sources})
set_target_properties(insdel-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(insdel-bench PRIVATE insdel_static ${ISAL_LIBRARY} ${FEC_LIBRARY} ${dependencies})
