"""Installs the library and `uav-tour` without ROS. colcon builds the nodes from CMakeLists.txt."""

from setuptools import setup

setup()
