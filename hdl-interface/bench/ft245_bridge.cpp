// No byte may be lost or repeated in either direction, whatever TXE# and RXF# do and however the clocks compare.
#include <random>

#include "Vft245_bridge.h"
#include "ft232h.h"

namespace {

constexpr size_t BYTES = 20000;
constexpr int FT_PERIOD = 100;

// Returns the clocks that the chip needed.
long trial(Vft245_bridge& bridge, int system_period, double flip_chance, size_t from_host, unsigned seed) {
    std::mt19937 random(seed);
    std::bernoulli_distribution flip(flip_chance);
    Ft232h chip;
    std::deque<uint8_t> sent, received;
    for (size_t i = 0; i < from_host; i++) chip.from_host.push_back(random());
    const std::deque<uint8_t> offered = chip.from_host;

    // The reset comes while the chip's clock stands, and finds the last trial's bytes still stalled inside.
    for (int level : {0, 1, 0}) {
        bridge.i_reset = level;
        bridge.i_valid = 0;
        bridge.eval();
    }
    bool offer = true, room = true;
    long clocks = 0;
    for (long now = 0, next_system = 0, next_ft = 7 * FT_PERIOD;
         chip.to_host.size() < BYTES || received.size() < from_host;) {
        now = std::min(next_system, next_ft);
        CHECK(clocks < 2'000'000);
        if (now == next_system) {
            next_system += system_period;
            bridge.i_valid = !flip(random);
            bridge.i_byte = random();
            if (bridge.i_valid && bridge.o_ready) sent.push_back(bridge.i_byte);
            if (bridge.o_valid) received.push_back(bridge.o_byte);
            bridge.i_clk = 1;
        }
        if (now == next_ft) {
            next_ft += FT_PERIOD;
            clocks++;
            offer ^= flip(random);
            room ^= flip(random);
            chip.before_edge(bridge, offer, room);
            bridge.i_ft_clk = 1;
        }
        bridge.eval();
        bridge.i_clk = bridge.i_ft_clk = 0;
        bridge.eval();
    }
    CHECK(received == offered);
    CHECK(chip.to_host.size() <= sent.size() && std::equal(chip.to_host.begin(), chip.to_host.end(), sent.begin()));
    return clocks;
}

}  // namespace

int main() {
    Vft245_bridge bridge;
    unsigned seed = 0;
    for (int system_period : {37, 100, 103, 450}) {
        for (double flip_chance : {0.001, 0.02, 0.2, 0.5}) trial(bridge, system_period, flip_chance, BYTES, ++seed);
    }
    // Undisturbed, it must fill the bus.
    CHECK(trial(bridge, FT_PERIOD, 0, 0, 0) < 1.01 * BYTES);
    std::printf("ft245_bridge: %u trials passed\n", seed + 1);
}
