cmake_minimum_required(VERSION 3.16)
project(uav_surveillance_planner)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(nav_msgs REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB interfaces RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES geometry_msgs nav_msgs std_msgs)

# A unity build compiles the generated files of each library as one, several times faster. Two libraries cannot be.
if(CMAKE_UNITY_BUILD)
  set(introspection "${PROJECT_NAME}__rosidl_typesupport_introspection_cpp")
  set_target_properties(${PROJECT_NAME}__rosidl_generator_c ${introspection} PROPERTIES UNITY_BUILD OFF)
  target_precompile_headers(${introspection} PRIVATE <algorithm> <array> <memory> <stdexcept> <string> <vector>)
endif()

# CMake refuses to export numpy's include folder when it lies in the source tree, as in .venv.
set(bindings "${PROJECT_NAME}__rosidl_generator_py")
if(TARGET ${bindings})
  get_property(includes TARGET ${bindings} PROPERTY INTERFACE_INCLUDE_DIRECTORIES)
  list(TRANSFORM includes REPLACE "^(/.+)$" "$<BUILD_INTERFACE:\\1>")
  set_property(TARGET ${bindings} PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${includes})
endif()

# Each executable runs the main() of one module, under the Python that the messages were built for.
function(install_executable name module)
  configure_file(scripts/executable.py.in "executables/${name}" @ONLY)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/${name}" DESTINATION "lib/${PROJECT_NAME}")
endfunction()
install_executable(planner_node ros.planner.node)
install_executable(mission_publisher ros.mission_publisher.node)
install_executable(simulator_node ros.simulator.node)
install_executable(mavlink_bridge ros.bridge.node)
install_executable(uav-tour cli.main)

install(DIRECTORY config launch DESTINATION "share/${PROJECT_NAME}" PATTERN "__pycache__" EXCLUDE)
install(DIRECTORY "${PROJECT_NAME}/examples" DESTINATION "share/${PROJECT_NAME}" PATTERN "__*" EXCLUDE)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(pytest test TIMEOUT 1800 WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()

# The generated messages already make a Python package of this name, so ament_python_install_package
# would clash. This comes last, so that our __init__.py replaces the empty generated one.
ament_get_python_install_dir(python_dir)
install(DIRECTORY "${PROJECT_NAME}" DESTINATION "${python_dir}" PATTERN "__pycache__" EXCLUDE)
