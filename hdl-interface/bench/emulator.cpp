// The core, or with BOARD the Olimex board, as a device for the program: its UART and its FT232H bytes are on two
// pseudo-terminals, whose paths it prints.
//
// The ADC sees two tones and noise, each channel weaker than the one before. Simulated time stands still while the
// host does not read, so a busy machine loses nothing. Commands come on standard input, and its end is the end.
//   trigger         pulse the trigger pin            stall N    the USB host pauses for N ADC clocks
//   corrupt         flip a bit on its way up         drop N     lose N bytes on their way up
//   deaf N          lose N bytes on their way down   mute 0|1   lose all bytes on their way up
//   block 0|1       make writes to the UART hang     gain G     multiply the signal
//   triggers N      pulse the trigger pin every N ADC clocks
//   trap F          in place of the tones, each trigger starts a bunch that passes the pickup twice in 1/F seconds
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <random>
#include <string>
#include <utility>

#include "Vdevice.h"
#include "ft232h.h"

namespace {

constexpr int CLOCKS_PER_BIT = 4;
constexpr double CLOCK_HZ = 60e6;
constexpr double TONES_HZ[] = {10'690'000, 10'712'345};
constexpr double AMPLITUDES[] = {0.2, 0.05};
constexpr double BUNCH_WIDTH_S = 200e-9;
constexpr size_t BACKLOG_BYTES = 4096;

// Cycles of i_clk in three of the ADC, and in one of the system.
#ifdef BOARD
constexpr int CYCLES_IN_THREE = 5, SYSTEM_DIVIDER = 2;
#else
constexpr int CYCLES_IN_THREE = 3, SYSTEM_DIVIDER = 1;
#endif

struct Faults {
    long drop = 0, deaf = 0, corrupt = 0, mute = 0;
};

struct Terminal {
    int master = -1, slave = -1;
    std::string up;

    Terminal() {
        termios raw{};
        cfmakeraw(&raw);
        CHECK(openpty(&master, &slave, nullptr, &raw, nullptr) == 0);
        fcntl(master, F_SETFL, O_NONBLOCK);
    }

    void exchange(std::deque<uint8_t>& to_host, std::deque<uint8_t>& from_host, Faults& faults) {
        for (uint8_t byte : to_host) {
            if (faults.drop > 0) {
                faults.drop--;
            } else if (!faults.mute) {
                up.push_back(byte ^ (std::exchange(faults.corrupt, 0) ? 0x10 : 0));
            }
        }
        to_host.clear();
        if (!up.empty()) up.erase(0, std::max<ssize_t>(0, write(master, up.data(), up.size())));
        uint8_t bytes[256];
        for (ssize_t i = 0, count = read(master, bytes, sizeof bytes); i < count; i++) {
            if (faults.deaf > 0) {
                faults.deaf--;
            } else {
                from_host.push_back(bytes[i]);
            }
        }
    }
};

// The chip holds 1 KiB. The host fetches it in packets, at the best rate that has been published.
struct UsbHost {
    static constexpr size_t CHIP_BYTES = 1024, PACKET_BYTES = 510;
    static constexpr long PACKET_CLOCKS = PACKET_BYTES / 42e6 * CLOCK_HZ + 1;

    std::deque<uint8_t> fetched;
    long wait = 0;

    void clock(Ft232h& chip) {
        if (wait-- > 0) return;
        wait = PACKET_CLOCKS - 1;
        const auto end = chip.to_host.begin() + std::min(chip.to_host.size(), PACKET_BYTES);
        fetched.insert(fetched.end(), chip.to_host.begin(), end);
        chip.to_host.erase(chip.to_host.begin(), end);
    }
};

struct Uart {
    std::deque<uint8_t> from_host, to_host;
    int sending = 0, receiving = -1, byte = 0;

    void before_edge(Vdevice& core) {
        core.i_uart_rx = from_host.empty() || ((0x600 | from_host.front() << 1) >> (sending / CLOCKS_PER_BIT) & 1);
        if (!from_host.empty() && ++sending == 10 * CLOCKS_PER_BIT) {
            sending = 0;
            from_host.pop_front();
        }
        if (receiving < 0 && core.o_uart_tx) return;
        if (++receiving % CLOCKS_PER_BIT == CLOCKS_PER_BIT / 2) byte = byte >> 1 | core.o_uart_tx << 9;
        if (receiving == 9 * CLOCKS_PER_BIT + CLOCKS_PER_BIT / 2) {
            to_host.push_back(byte >> 1);
            receiving = -1;
        }
    }
};

// An AD9648: its signal, and the registers behind its three-wire port.
struct Adc {
    uint8_t registers[256] = {0x18, 0x88};
    uint32_t bits = 0, instruction = 0;
    int count = 0;
    bool clock_before = false;
    double gain = 1, trap_hz = 0;
    long since_trigger = 0;
    std::complex<double> phasors[2] = {1, 1};
    const std::complex<double> turns[2] = {std::polar(1.0, 2 * M_PI * TONES_HZ[0] / CLOCK_HZ),
                                           std::polar(1.0, 2 * M_PI * TONES_HZ[1] / CLOCK_HZ)};
    std::mt19937 random{1};

    uint64_t samples() {
        double signal = 0;
        for (int t = 0; t < 2; t++) signal += gain * AMPLITUDES[t] * (phasors[t] *= turns[t]).real();
        if (trap_hz > 0) {
            const double off_s = std::remainder(since_trigger++ / CLOCK_HZ - 0.25 / trap_hz, 0.5 / trap_hz);
            signal = gain * AMPLITUDES[0] * std::exp(-0.5 * std::pow(off_s / BUNCH_WIDTH_S, 2));
        }
        const uint32_t noise = random();
        uint64_t all = 0;
        for (int channel = 0; channel < 3; channel++) {
            const long code = std::lround(8192 * signal / (channel + 1)) + (noise >> 8 * channel & 255) - 128;
            all |= static_cast<uint64_t>(static_cast<uint16_t>(4 * std::clamp(code, -8192L, 8191L))) << 16 * channel;
        }
        return all;
    }

    void serve(Vdevice& core) {
        if (core.o_spi_cs_n) count = 0;
        const bool reading = count >= 16 && instruction >> 15;
        if (core.o_spi_sclk && !clock_before) {
            CHECK(!core.o_spi_cs_n && core.o_spi_sdio_drive == !reading);
            bits = bits << 1 | core.o_spi_sdio;
            if (++count == 16) instruction = bits & 0xFFFF;
            if (count == 24 && !reading) registers[instruction & 255] = bits;
        } else if (!core.o_spi_sclk && reading && count < 24) {
            core.i_spi_sdio = registers[instruction & 255] >> (23 - count) & 1;
        }
        clock_before = core.o_spi_sclk;
    }
};

}  // namespace

int main() {
    Vdevice core;
    Terminal serial, usb;
    Uart uart;
    Ft232h chip;
    UsbHost host;
    Adc adc;
    Faults faults;
    std::string commands;
    long trigger_clocks = 0, trigger_period = 0, now = 0, cycles = 0;
    for (const Terminal* terminal : {&serial, &usb}) std::puts(ttyname(terminal->slave));
    std::fflush(stdout);

    // The board has to reset itself.
    core.eval();
    while (true) {
        const bool backlog = std::max(serial.up.size(), usb.up.size()) > BACKLOG_BYTES && uart.from_host.empty() &&
                             chip.from_host.empty();
        for (int i = 0; i < 2000 && !backlog; i++, now++) {
#ifndef BOARD
            core.i_reset = now < 8;
#endif
            if (trigger_period > 0 && now % trigger_period == 0) trigger_clocks = 4;
            core.i_trigger = trigger_clocks-- > 0;
            if (core.i_trigger) adc.since_trigger = 0;
            core.i_adc = adc.samples();
            adc.serve(core);
            host.clock(chip);
            core.i_adc_clk = 1;
            // The chip's clock skips a beat now and then, so that its domain slides against the others.
            core.i_ft_clk = now % 13 != 0;
            if (core.i_ft_clk) {
                chip.before_edge(core, true, chip.to_host.size() < UsbHost::CHIP_BYTES && now % 520 >= 10);
            }
            for (; 3 * cycles < CYCLES_IN_THREE * (now + 1); cycles++) {
                if (cycles % SYSTEM_DIVIDER == 0) uart.before_edge(core);
                core.i_clk = 1;
                core.eval();
                core.i_clk = core.i_adc_clk = core.i_ft_clk = 0;
                core.eval();
            }
        }
        serial.exchange(uart.to_host, uart.from_host, faults);
        usb.exchange(host.fetched, chip.from_host, faults);

        pollfd input{STDIN_FILENO, POLLIN, 0};
        char letter;
        while (poll(&input, 1, backlog ? 1 : 0) > 0) {
            if (read(STDIN_FILENO, &letter, 1) <= 0) return 0;
            if (letter != '\n') {
                commands.push_back(letter);
                continue;
            }
            char word[16] = "";
            double number = 1;
            std::sscanf(std::exchange(commands, "").c_str(), "%15s %lf", word, &number);
            const std::string command = word;
            if (command == "trigger")
                trigger_clocks = 4;
            else if (command == "triggers")
                trigger_period = number;
            else if (command == "stall")
                host.wait = number;
            else if (command == "corrupt")
                faults.corrupt = 1;
            else if (command == "drop")
                faults.drop = number;
            else if (command == "deaf")
                faults.deaf = number;
            else if (command == "mute")
                faults.mute = number;
            else if (command == "gain")
                adc.gain = number;
            else if (command == "trap")
                adc.trap_hz = number;
            else if (command == "block")
                tcflow(serial.slave, number != 0 ? TCOOFF : TCOON);
            else
                CHECK(command.empty());
            std::puts("done");
            std::fflush(stdout);
        }
    }
}
