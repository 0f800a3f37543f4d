"""The planner alone."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

PACKAGE = "uav_surveillance_planner"
AIRCRAFT_TOPICS = ("pose", "twist", "odom", "fix", "battery")


def generate_launch_description() -> LaunchDescription:
    defaults = PathJoinSubstitution([FindPackageShare(PACKAGE), "config", "planner.yaml"])
    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="Namespace of every node"),
            DeclareLaunchArgument("params_file", default_value=defaults, description="The planner's parameters"),
            DeclareLaunchArgument("use_sim_time", default_value="false", description="Take time from /clock"),
            DeclareLaunchArgument("pose_topic", default_value="pose", description="The aircraft's PoseStamped"),
            DeclareLaunchArgument("odom_topic", default_value="odom", description="The aircraft's Odometry"),
            DeclareLaunchArgument("twist_topic", default_value="twist", description="The TwistStamped beside its pose"),
            DeclareLaunchArgument("battery_topic", default_value="battery", description="Its BatteryState"),
            DeclareLaunchArgument("fix_topic", default_value="fix", description="The aircraft's NavSatFix"),
            DeclareLaunchArgument("auto_replan", default_value="false", description="Plan whenever targets change"),
            Node(
                package=PACKAGE,
                executable="planner_node",
                namespace=LaunchConfiguration("namespace"),
                parameters=[
                    LaunchConfiguration("params_file"),
                    {name: LaunchConfiguration(name) for name in ("use_sim_time", "auto_replan")},
                ],
                remappings=[(name, LaunchConfiguration(f"{name}_topic")) for name in AIRCRAFT_TOPICS],
                output="screen",
            ),
        ]
    )
