"""ROS 2 front ends. Nothing outside this package imports rclpy."""
