RUN := scripts/run
EXAMPLES := uav_surveillance_planner/examples
SPEEDUP ?= 50
HAVE_ROS := test -f .venv/stamps/ros-package

.PHONY: demo sim test lint docs bench sitl findings clean

# A file of targets first gets a mission of its own, for this aircraft.
SPEED ?= 18
ALTITUDE ?= 100

demo: MISSION ?= $(EXAMPLES)/five_targets.yaml
demo:
	@scripts/setup
	@set -e; mission="$(MISSION)"; \
	case "$$mission" in *.yaml|*.yml|*.json) ;; *) \
	  rm -f out/drafted_mission.yaml; \
	  $(RUN) uav-tour new "$$mission" --speed $(SPEED) --altitude $(ALTITUDE) --out out/drafted_mission.yaml; \
	  mission=out/drafted_mission.yaml;; \
	esac; \
	if $(HAVE_ROS); then \
	  $(RUN) python -m uav_surveillance_planner.ros.demos.plan "$$mission" out; \
	else \
	  echo "Planning without ROS." >&2; \
	  $(RUN) uav-tour plan "$$mission" --out out/plan.json --plot out/plan.png; \
	  $(RUN) uav-tour export out/plan.json --plot out/map.html; \
	fi
	@echo "Wrote out/plan.json, out/plan.png and out/map.html"

sim: MISSION ?= $(EXAMPLES)/fire_watch.yaml
sim:
	@scripts/setup
	@$(HAVE_ROS) || { echo "This needs ROS 2. Without it, use 'uav-tour simulate'." >&2; exit 1; }
	@$(RUN) python -m uav_surveillance_planner.ros.demos.fly "$(MISSION)" $(SPEEDUP)

# Tests also wait, for nodes, links and the browser, so three workers keep two cores busy.
test:
	@scripts/setup dev
	$(RUN) python -m pytest $(if $(ONLY),test/$(ONLY),-n 3 --dist loadgroup)

lint:
	@scripts/setup dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/python scripts/api_reference.py --check
	$(RUN) python scripts/parameter_reference.py --check
	$(RUN) python scripts/fault_reference.py --check
	npm ci --no-audit --no-fund
	npm run check

docs:
	@scripts/setup dev
	.venv/bin/python scripts/api_reference.py
	$(RUN) python scripts/parameter_reference.py
	$(RUN) python scripts/fault_reference.py

bench:
	@scripts/setup dev
	$(RUN) python benchmarks/run.py $(ARGS)

sitl:
	@scripts/setup dev
	$(RUN) python benchmarks/sitl/run.py $(if $(ARDUPLANE),--arduplane "$(ARDUPLANE)") $(if $(PX4),--px4 "$(PX4)") $(ARGS)

findings:
	@scripts/setup dev
	$(RUN) python benchmarks/paper_findings.py docs/images

clean:
	rm -rf .venv node_modules out build *.egg-info
