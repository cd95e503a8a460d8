// Bytes come out as they went in, however the two sides stall and however often the memory fills; both sides keep up
// with USB; and the bus rests between its two drivers.
#include <algorithm>
#include <deque>
#include <random>
#include <vector>

#include "Vsram_fifo.h"
#include "check.h"

namespace {

constexpr size_t WORDS = 1 << 12;

struct Bench {
    Vsram_fifo fifo;
    std::vector<uint16_t> memory = std::vector<uint16_t>(WORDS);
    std::mt19937 random{1};
    std::deque<uint8_t> sent, received;
    uint16_t on_the_bus = 0;
    bool was_driven = false, was_enabled = false;

    Bench() {
        for (int level : {0, 1, 0}) {
            fifo.i_reset = level;
            fifo.eval();
        }
    }

    void run(int clocks, double offer_chance, double take_chance) {
        std::bernoulli_distribution offer(offer_chance), take(take_chance);
        for (int i = 0; i < clocks; i++) {
            // A packet never ends on an odd byte.
            fifo.i_valid = offer(random) || (offer_chance == 0 && sent.size() % 2);
            fifo.i_byte = random();
            fifo.i_ready = take(random);
            fifo.i_clk = 0;
            fifo.eval();
            if (fifo.i_valid && fifo.o_ready) sent.push_back(fifo.i_byte);
            if (fifo.o_valid && fifo.i_ready) received.push_back(fifo.o_byte);

            CHECK(!(fifo.o_sram_drive && (fifo.o_sram_enable || was_enabled)) && !(fifo.o_sram_enable && was_driven));
            CHECK(fifo.o_sram_drive || !fifo.o_sram_write);
            was_driven = fifo.o_sram_drive;
            was_enabled = fifo.o_sram_enable;
            if (fifo.o_sram_write) memory[fifo.o_sram_address] = fifo.o_sram_data;
            const uint16_t captured = on_the_bus;
            on_the_bus = fifo.o_sram_enable ? memory[fifo.o_sram_address] : 0xEEEE;
            fifo.i_clk = 1;
            fifo.eval();
            fifo.i_sram_data = captured;
        }
    }

    void drain() { run(4 * WORDS, 0, 1); }
};

}  // namespace

int main() {
    Bench stalls;
    for (double offer_chance : {1.0, 0.9, 0.5, 0.02}) {
        for (double take_chance : {0.0, 1.0, 0.02, 0.9, 0.5}) stalls.run(30000, offer_chance, take_chance);
    }
    stalls.drain();
    CHECK(stalls.received == stalls.sent);

    Bench rate;
    rate.run(100000, 1, 1);
    CHECK(rate.received.size() > 96000);

    Bench stop;
    stop.run(4 * WORDS, 1, 0);
    CHECK(stop.sent.size() >= 2 * WORDS);
    stop.fifo.i_discard = 1;
    stop.run(500, 0, 0);
    stop.drain();
    CHECK(stop.received.size() >= 2048 && stop.received.size() < 3000);
    CHECK(std::equal(stop.sent.end() - 2048, stop.sent.end(), stop.received.end() - 2048));
    std::printf("sram_fifo: %zu bytes passed\n", stalls.sent.size());
}
