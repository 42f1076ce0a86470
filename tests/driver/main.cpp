// The generated drivers, compiled for this machine, on the generated Verilog. The arguments name the parts to run.
// It is built with the drivers for one clock, with those for a host clock, and with WITH_RELEASED those of a release.
#include <map>
#include <string>

#include "ethernet.hpp"
#include "frames.hpp"
#ifdef WITH_RELEASED
#include "released.hpp"
#else
#include "phy_faults.hpp"
#include "phy_setup.hpp"
#endif
#if CAM_HAS_HOST_CLOCK
#include "faults.hpp"
#endif

const std::map<std::string, void (*)()> PARTS = {
    {"one-clock", [] { frames(ONE_CLOCK); }},
    {"crossed", [] { frames(CROSSED); }},
    {"ethernet", [] { ethernet(ETHERNET); }},
    {"crossed-ethernet", [] { ethernet(CROSSED_ETHERNET); }},
#ifdef WITH_RELEASED
    {"stopped", released_driver_without_clk},
#elif CAM_HAS_HOST_CLOCK
    {"faults", faults},
    {"phy-faults", [] { phy_faults(CROSSED_ETHERNET); }},
#else
    {"phy-faults", [] { phy_faults(ETHERNET); }},
    {"phy-setup", phy_setup},
#endif
};

int main(int count, char** arguments) {
    for (int index = 1; index < count; index++) {
        PARTS.at(arguments[index])();
        std::printf("%s passed\n", arguments[index]);
    }
}
