// The generated drivers, compiled for this machine, on the generated Verilog. The arguments name the parts to run.
#include <string>

#include "ethernet.hpp"
#include "frames.hpp"

int main(int count, char** arguments) {
    for (std::string part : std::vector<std::string>(arguments + 1, arguments + count)) {
        CHECK(part == "one-clock" || part == "crossed" || part == "ethernet");
        part == "ethernet" ? ethernet() : frames(part == "crossed" ? CROSSED : ONE_CLOCK);
        std::printf("%s passed\n", part.c_str());
    }
}
