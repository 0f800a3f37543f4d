from dataclasses import replace

import pytest
from builders import MAP, ORIGIN, SMALL_AIRCRAFT, mission, target
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from mavlink_peer import ARDUPILOT, Peer
from std_srvs.srv import Trigger
from uav_surveillance_planner.msg import AutopilotPlan, Tour
from whole_flights import RUNWAY

from uav_surveillance_planner import CircleZone, Pose, Vehicle, continue_tour, plan_tour
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.formats.write.plan_file import plan_to_json
from uav_surveillance_planner.ros.support.qos import LATCHED

HOME = ORIGIN.lat, ORIGIN.lon, ORIGIN.elevation
BARE = mission(target("a", 900, 300), start=Pose(200, 0, 0), vehicle=SMALL_AIRCRAFT, origin=ORIGIN)
ZONED = replace(BARE, keep_out=[CircleZone("mast", 0, 2000, 100)], clearance=30)


def flying():
    position = *reversed(MAP(0, 0, inverse=True)), HOME[2] + 110
    return Peer(ARDUPILOT, home=HOME, position=position, velocity=(20, 0), armed=True, mode="mission", index=2)


class Bridge:
    def __init__(self, rig, peer):
        self._rig = rig
        self._peer = peer
        self._tours = rig.node.create_publisher(Tour, "tour", LATCHED)
        self._plan_id = 0
        self.held = rig.listen(AutopilotPlan, "autopilot_plan")
        self.health = rig.listen(DiagnosticArray, "diagnostics")

    def start(self):
        self._rig.idle(0.05)
        self.held.clear()
        process = self._rig.start("mavlink_bridge", connect=self._peer.address, system=1, auto_upload=True)
        self._rig.until(lambda: self.held and self.held[-1].plan_id == 0)
        return process

    def offer(self, plan):
        """Publish a plan. Return the bridge's refusal, or nothing once the autopilot holds the plan."""
        self._plan_id += 1
        self._tours.publish(Tour(plan_id=self._plan_id, plan_json=plan_to_json(plan)))
        refused = f"force_plan_id to {self._plan_id}"
        self._rig.until(lambda: self.held[-1].plan_id == self._plan_id or refused in self.held[-1].message)
        return "" if self.held[-1].plan_id == self._plan_id else self.held[-1].message


def test_a_plan_that_forgets_the_aircraft_the_landing_or_the_zones_is_refused_in_flight(rig):
    flight = plan_tour(replace(ZONED, recovery=RUNWAY), time_limit=0.05)
    forgetful = plan_tour(replace(BARE, vehicle=Vehicle(39, 750, 1000)), time_limit=0.05)
    with flying() as peer:
        bridge = Bridge(rig, peer)
        process = bridge.start()
        assert not bridge.offer(flight)
        stored = list(peer.items), list(peer.events)
        refusal = bridge.offer(forgetful)
        for words in ("another aircraft (speed 39 m/s in place of 20", "no landing", "lacks the zones 'mast'"):
            assert words in refusal
        rig.until(lambda: bridge.health[-1].status[0].level == DiagnosticStatus.ERROR)
        assert "another aircraft" in bridge.health[-1].status[0].message

        process.kill()
        process.wait()
        bridge.start()
        unzoned = plan_tour(replace(BARE, recovery=RUNWAY), time_limit=0.05)
        assert "lacks the zones" in bridge.offer(unzoned)
        assert "lacks the zones" in bridge.offer(continue_tour(unzoned, 1.0, time_limit=0.05))
        assert not rig.call(Trigger, "upload_mission").success
        assert (peer.items, peer.events) == stored

        assert rig.set_parameters("mavlink_bridge", force_plan_id=5).successful
        assert not bridge.offer(unzoned)


@pytest.fixture
def held(rig):
    from uav_surveillance_planner.ros.bridge.held_plan import HeldPlan

    return HeldPlan(rig.node)


def test_a_replan_may_lift_a_zone(rig):
    plan = plan_tour(ZONED, time_limit=0.05)
    with flying() as peer:
        bridge = Bridge(rig, peer)
        bridge.start()
        assert not bridge.offer(plan)
        assert not bridge.offer(continue_tour(plan, 1.0, BARE, time_limit=0.05))


def test_another_members_route_and_a_wider_boundary_are_unfit_and_another_altitude_is_not(held):
    def box(half):
        return [(-half, -half), (half, -half), (half, half), (-half, half)]

    def route_of(name, **changes):
        part = replace(plan, mission=replace(plan.mission, **changes), routes=[replace(plan.route, aircraft=name)])
        return plan_from_json(plan_to_json(part))

    plan = plan_tour(replace(BARE, boundary=box(3000)), time_limit=0.05)
    held.keep(route_of("hawk"))
    assert "'kite' in place of 'hawk'" in held.objections_to(route_of("kite"), may_lift_zones=True)[0]
    assert held.objections_to(route_of("hawk", boundary=box(4000)), may_lift_zones=False) == ["it lacks the boundary"]
    higher = route_of("hawk", boundary=box(2500), vehicle=replace(SMALL_AIRCRAFT, altitude=120))
    assert not held.objections_to(higher, may_lift_zones=False)
