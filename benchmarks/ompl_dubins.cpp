// Times OMPL's Dubins distance between all pairs of poses: ompl_dubins POSES.bin LENGTHS.bin
#include <ompl/base/spaces/DubinsStateSpace.h>

#include <chrono>
#include <cmath>
#include <csetjmp>
#include <csignal>
#include <fstream>
#include <iostream>
#include <vector>

static sigjmp_buf resume;

int main(int, char** argv) {
  ompl::base::DubinsStateSpace space(1.0);
  std::vector<ompl::base::State*> states;
  std::ifstream poses(argv[1], std::ios::binary);
  for (double pose[3]; poses.read(reinterpret_cast<char*>(pose), sizeof pose);) {
    auto* state = space.allocState()->as<ompl::base::SE2StateSpace::StateType>();
    state->setXY(pose[0], pose[1]);
    state->setYaw(pose[2]);
    states.push_back(state);
  }
  const std::size_t count = states.size();
  std::vector<double> lengths(count * count, NAN);
  static volatile std::size_t from = 0, to = 0;
  // Debian's OMPL keeps its assertions, and fails one on about a pair in a million. Leave that NaN.
  std::signal(SIGABRT, [](int) { siglongjmp(resume, 1); });
  const auto started = std::chrono::steady_clock::now();
  if (sigsetjmp(resume, 1)) ++to;
  for (; from < count; ++from, to = 0)
    for (; to < count; ++to) lengths[from * count + to] = space.distance(states[from], states[to]);
  std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count() << '\n';
  std::ofstream(argv[2], std::ios::binary).write(reinterpret_cast<char*>(lengths.data()), lengths.size() * 8);
}
