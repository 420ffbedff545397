// The private module barneswall._native.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "python/arrays.hpp"

NB_MODULE(_native, module) {
  using namespace barneswall;
  nb::set_leak_warnings(false);  // The instruction sets are meant to live until Python exits.
  nb::class_<InstructionSet> instruction_set(module, "InstructionSet");
  instruction_set.def_ro("name", &InstructionSet::name);
  module.def("usable_instruction_sets", usable_instruction_sets);
  bind_decoders(module, instruction_set);
  bind_basis(instruction_set);
  bind_channel(module, instruction_set);
}
