import copy
import json
import pickle
from functools import partial

import pytest
import yaml

from uav_surveillance_planner import Change, Fault, Figure, InputError, InputFault, InputWarning, Remedy, Subject
from uav_surveillance_planner.faults.wording import Voice
from uav_surveillance_planner.values import validation as check

SHORT = Fault(
    "endurance_short",
    "'{name}' does not fit in the {key.vehicle.endurance} of {given}",
    typed="; endurance: {needed} would do",
    subjects=[Subject("target", "{0}")],
    remedies=[Remedy([Change(("vehicle", "endurance"), 1502)])],
    name="{0}",
    given=Figure(900, "s", "endurance"),
    needed=Figure(1502, key="endurance"),
)
MESSAGE = "'{0}' does not fit in the endurance of 900 s; endurance: 1502 would do"


def test_a_fault_is_its_own_message_and_a_users_braces_stay_text():
    assert SHORT == MESSAGE
    assert json.loads(json.dumps(SHORT)) == yaml.safe_load(yaml.safe_dump(SHORT)) == MESSAGE


@pytest.mark.parametrize("copier", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_of_an_error_keeps_its_fault(copier):
    (fault,) = copier(InputError(SHORT)).refusals
    assert (fault, vars(fault)) == (MESSAGE, vars(SHORT))


def test_a_front_end_words_keys_and_figures_in_its_own_way():
    class Minutes(Voice):
        def key(self, key):
            return {"vehicle.endurance": "battery"}[key.name]

        def figure(self, figure, layout):
            return f"{figure.value / 60:g} min"

    assert Minutes().filled(SHORT.wording, SHORT.figures) == "'{0}' does not fit in the battery of 15 min"


def test_errors_and_notices_gain_the_place_the_path_and_the_subject_that_they_are_found_in():
    zone = Subject("zone", "mast")
    in_zone = partial(check.located, "zone 'mast'", "keep_out", 2, subject=zone)
    with pytest.warns(InputWarning) as issued, check.located("m.yaml"), check.recorded_notices() as notes, in_zone():
        check.notice(SHORT)
    with pytest.raises(InputError) as raised, check.located("m.yaml"), in_zone():
        raise InputError(SHORT, field="radius")
    (fault,) = raised.value.refusals
    assert (fault.code, fault.path, fault.subjects[0]) == ("endurance_short", ("keep_out", 2, "radius"), zone)
    assert fault == str(raised.value) == issued[0].message.fault == f"m.yaml: zone 'mast': {MESSAGE}"
    assert notes == [f"zone 'mast': {MESSAGE}"]


def test_an_error_with_plain_text_is_as_it_was_released():
    error = InputError("too {high}", field="speed")
    assert error.faults == (InputFault(("speed",), "too {high}"),)
    assert error.refusals[0].code == "refused"
