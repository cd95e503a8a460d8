#pragma once

#include <cstdint>
#include <deque>

#include "check.h"

// The FT232H's side of the synchronous FIFO bus, with its rules checked.
struct Ft232h {
    std::deque<uint8_t> from_host;
    std::deque<uint8_t> to_host;
    bool was_enabled = false;
    bool was_driven = false;

    // Sets the pins for the coming rising edge of the chip's clock, and does what the chip does on it.
    template <typename Design>
    void before_edge(Design& design, bool offer, bool room) {
        const bool enabled = !design.o_ft_oe_n;
        CHECK(!(design.o_ft_drive && (enabled || was_enabled)));
        CHECK(!(enabled && was_driven));
        CHECK(design.o_ft_rd_n || (enabled && was_enabled));
        CHECK(design.o_ft_wr_n || design.o_ft_drive);
        was_enabled = enabled;
        was_driven = design.o_ft_drive;

        const bool waiting = offer && !from_host.empty();
        design.i_ft_rxf_n = !waiting;
        design.i_ft_txe_n = !room;
        design.i_ft_data = waiting && enabled ? from_host.front() : 0xEE;
        if (waiting && !design.o_ft_rd_n) from_host.pop_front();
        if (room && !design.o_ft_wr_n) to_host.push_back(design.o_ft_data);
    }
};
