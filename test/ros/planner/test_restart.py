import signal

from builders import mission, target
from geometry_msgs.msg import Point, PointStamped
from rig import fields_of, listed, stamped
from uav_surveillance_planner.msg import ErrorCode, MissionSettings, TargetArray, Tour, Vehicle

from uav_surveillance_planner import load_mission
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.ros.support.qos import LATCHED, RELIABLE

MISSION = """
vehicle: {speed: 18, turn_radius: 45, altitude: 100}
start: {x: 0, y: 0, heading_deg: 90}
tracking_margin: 10
max_initial_time: 60
targets: [{name: a, x: 500, y: 0, view: full, loops: 2, tilt_deg: [22.5, 67.5]}]
"""
ONE = mission(target("a", 4000, 0))


def test_a_restarted_planner_plans_for_the_same_aircraft_with_a_new_id(rig, tmp_path):
    (tmp_path / "m.yaml").write_text(MISSION)
    tours = rig.listen(Tour, "tour")
    planner = rig.start_planner(auto_replan=True)
    rig.start("mission_publisher", mission_file=str(tmp_path / "m.yaml"), request_plan=False)
    rig.until(lambda: tours)
    planner.send_signal(signal.SIGKILL)
    planner.wait()
    rig.start("planner_node", auto_replan=True)
    rig.until(lambda: len(tours) > 1, 100)
    plan = plan_from_json(tours[1].plan_json)
    wanted = load_mission(tmp_path / "m.yaml")
    assert (plan.mission.vehicle, plan.mission.tracking_margin, plan.mission.max_initial_time) == (
        wanted.vehicle,
        10,
        60,
    )
    assert ([tour.plan_id for tour in tours], plan.warnings) == ([1, 2], ())


def test_latched_targets_wait_until_somebody_has_set_the_aircraft(rig):
    rig.node.create_publisher(TargetArray, "targets", LATCHED).publish(listed(ONE.targets))
    rig.stream("pose", stamped(), RELIABLE)
    tours = rig.listen(Tour, "tour")
    rig.start_planner(auto_replan=True, replan_delay=0.05, replan_time_limit=0.05)

    def refusals():
        return rig.log_of("planner_node").count("nobody has set the aircraft")

    rig.until(lambda: tours or refusals())
    rig.publish("clicked_point", PointStamped(point=Point(y=900.0)), RELIABLE)
    rig.until(lambda: tours or refusals() > 1)
    for parameter in ({"speed": 18.0}, {"turn_radius": 45.0}, {"altitude": 100.0}):
        rig.idle(0.2)
        assert not tours
        rig.set_parameters(**parameter)
    vehicle = plan_from_json(rig.until(lambda: tours)[0].plan_json).mission.vehicle
    assert (vehicle.speed, vehicle.turn_radius, vehicle.altitude) == (18, 45, 100)


def test_targets_are_not_planned_until_their_settings_have_come_and_are_sound(rig):
    rig.start_planner()
    settings = rig.node.create_publisher(MissionSettings, "mission_settings", LATCHED)
    rig.until(lambda: settings.get_subscription_count() == 2)
    rig.stream("pose", stamped(), RELIABLE)
    rig.publish("targets", listed(ONE.targets))
    rig.plan_until(ErrorCode.NO_TARGETS, lambda reply: "nothing has arrived yet" in reply.message)
    settings.publish(MissionSettings())
    rig.plan_until(ErrorCode.NO_TARGETS, lambda reply: "mission_settings: vehicle: speed" in reply.message)
    settings.publish(MissionSettings(vehicle=Vehicle(speed=25.0, turn_radius=90.0, altitude=120.0)))
    assert plan_from_json(rig.plan_until(ErrorCode.NONE).plan_json).mission.vehicle.speed == 25


def test_a_plan_for_the_built_in_aircraft_says_so(rig):
    rig.start_planner()
    reply = rig.plan(**fields_of(ONE))
    assert "built-in aircraft (39 m/s" in reply.warnings[0]
    assert plan_from_json(reply.plan_json).warnings == tuple(reply.warnings)
    assert rig.set_parameters(speed=39).successful
    assert not rig.plan(**fields_of(ONE)).warnings
