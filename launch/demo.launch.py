"""The planner, a publisher that feeds it a mission file and asks for the tour, and optionally RViz."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration, NotSubstitution, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare

PACKAGE = "uav_surveillance_planner"


def shared(*parts: str) -> PathJoinSubstitution:
    return PathJoinSubstitution([FindPackageShare(PACKAGE), *parts])


def generate_launch_description() -> LaunchDescription:
    namespace, sim_time = LaunchConfiguration("namespace"), {"use_sim_time": LaunchConfiguration("use_sim_time")}
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "mission", default_value=shared("examples", "five_targets.yaml"), description="A mission file"
            ),
            DeclareLaunchArgument("rviz", default_value="false", description="Start RViz"),
            DeclareLaunchArgument("publish_pose", default_value="true", description="Stand in for an aircraft"),
            IncludeLaunchDescription(PythonLaunchDescriptionSource(shared("launch", "planner.launch.py"))),
            Node(
                package=PACKAGE,
                executable="mission_publisher",
                namespace=namespace,
                parameters=[
                    sim_time,
                    {
                        "mission_file": ParameterValue(LaunchConfiguration("mission"), value_type=str),
                        "publish_pose": LaunchConfiguration("publish_pose"),
                        "request_plan": NotSubstitution(LaunchConfiguration("auto_replan")),
                    },
                ],
                output="screen",
            ),
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=namespace,
                arguments=["-d", shared("config", "planner.rviz")],
                parameters=[sim_time],
                condition=IfCondition(LaunchConfiguration("rviz")),
            ),
        ]
    )
