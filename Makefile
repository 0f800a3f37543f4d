RUN := scripts/run
MISSION ?= uav_surveillance_planner/examples/five_targets.yaml
HAVE_ROS := test -f .venv/stamps/ros-package

.PHONY: demo test lint bench findings clean

demo:
	@scripts/setup
	@if $(HAVE_ROS); then \
	  $(RUN) python -m uav_surveillance_planner.ros.demo "$(MISSION)" out; \
	else \
	  echo "Planning without ROS." >&2; \
	  $(RUN) uav-tour plan "$(MISSION)" --out out/plan.json --plot out/plan.png; \
	fi
	@echo "Wrote out/plan.json and out/plan.png"

test:
	@scripts/setup dev
	$(RUN) python -m pytest

lint:
	@scripts/setup dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy

bench:
	@scripts/setup dev
	$(RUN) python benchmarks/run.py $(ARGS)

findings:
	@scripts/setup dev
	$(RUN) python benchmarks/paper_findings.py docs/images

clean:
	rm -rf .venv out build *.egg-info
