// The mixer and decimator against an integer model, bit for bit, and the model's mixer against trigonometry.
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <random>
#include <vector>

#include "Vdownconverter.h"
#include "check.h"

namespace {

constexpr int MIXER_DELAY = 17;
constexpr int ORDER = 4;

struct Settings {
    uint32_t step;
    int factor, shift, gain;
};

struct Output {
    int re, im;
    bool saturated;
    bool operator==(const Output& other) const {
        return re == other.re && im == other.im && saturated == other.saturated;
    }
};

std::complex<double> mix(int sample, uint32_t phase) {
    int64_t x = 4 * sample, y = 0, angle = static_cast<int32_t>(phase) >> 12;
    if (angle >= 1 << 18 || angle < -(1 << 18)) {
        x = -x;
        angle += angle < 0 ? 1 << 19 : -(1 << 19);
    }
    for (int k = 0; k < 16; k++) {
        const int sign = angle < 0 ? -1 : 1;
        const int64_t next_x = x + sign * (y >> k);
        y -= sign * (x >> k);
        x = next_x;
        angle -= sign * std::llround(std::ldexp(std::atan(std::ldexp(1, -k)) / (2 * M_PI), 20));
    }
    const std::complex<double> mixed(x, y);
    CHECK(std::abs(mixed - 4 * 1.646760258 * sample * std::polar(1.0, -2 * M_PI * std::ldexp(phase, -32))) < 24);
    return mixed;
}

// Nothing wraps here: the sums are as wide as they need to be.
std::vector<int64_t> decimate(const std::vector<int64_t>& input, const Settings& settings) {
    __int128 sums[ORDER] = {}, previous[ORDER] = {};
    std::vector<int64_t> output;
    for (size_t n = 0; n < input.size(); n++) {
        for (int k = ORDER - 1; k >= 0; k--)
            sums[k] += k > 0 ? sums[k - 1] : n < MIXER_DELAY ? 0 : input[n - MIXER_DELAY];
        if ((n + 1) % settings.factor == 0) {
            __int128 value = sums[ORDER - 1] >> settings.shift;
            for (auto& before : previous) {
                std::swap(before, value);
                value = before - value;
            }
            const int dropped = 10 - 2 * settings.gain;
            output.push_back((value + (1 << (dropped - 1))) >> dropped);
        }
    }
    return output;
}

std::vector<Output> model(const std::vector<int>& samples, const Settings& settings) {
    std::vector<int64_t> re, im;
    for (uint32_t n = 0; n < samples.size(); n++) {
        const auto mixed = mix(samples[n], n * settings.step);
        re.push_back(mixed.real());
        im.push_back(mixed.imag());
    }
    re = decimate(re, settings);
    im = decimate(im, settings);
    std::vector<Output> outputs;
    for (size_t m = 0; m < re.size(); m++) {
        const int i = std::clamp<int64_t>(re[m], -32768, 32767), q = std::clamp<int64_t>(im[m], -32768, 32767);
        outputs.push_back({i, q, i != re[m] || q != im[m]});
    }
    return outputs;
}

std::vector<Output> run(Vdownconverter& design, const std::vector<int>& samples, const Settings& settings,
                        double stalls, std::mt19937& random) {
    std::vector<Output> outputs;
    const auto clock = [&](bool clear, bool valid, int sample) {
        design.i_clear = clear;
        design.i_valid = valid;
        design.i_sample = static_cast<uint16_t>(sample);
        for (int level : {0, 1}) {
            design.i_clk = level;
            design.eval();
        }
        if (design.o_valid) {
            outputs.push_back({static_cast<int16_t>(design.o_word), static_cast<int16_t>(design.o_word >> 16),
                               design.o_saturated != 0});
        }
    };
    // One clock of reset, in the middle of other work, must be enough.
    for (int i = 0; i < 50; i++) clock(false, true, random());
    design.i_step = settings.step;
    design.i_factor = settings.factor;
    design.i_shift = settings.shift;
    design.i_gain = settings.gain;
    clock(true, random() & 1, random());
    outputs.clear();
    for (int sample : samples) {
        while (std::bernoulli_distribution(stalls)(random)) clock(false, false, random());
        clock(false, true, sample);
    }
    for (int i = 0; i < 10; i++) clock(false, false, 0);
    return outputs;
}

}  // namespace

int main() {
    Vdownconverter design;
    std::mt19937 random(1);
    int trials = 0;
    for (int factor : {4, 5, 7, 16, 100, 256, 1025, 2047, 2048}) {
        for (int kind = 0; kind < 8; kind++, trials++) {
            const bool constant = kind < 2;
            const Settings settings{constant ? 0u : static_cast<uint32_t>(random()), factor,
                                    static_cast<int>(std::ceil(ORDER * std::log2(factor))) - 7,
                                    kind < 4 ? 0 : kind - 4};
            std::vector<int> samples;
            for (uint32_t n = 0; n < 30u * factor + 500; n++) {
                // Either rail; a square wave in step with the mixer, which gives the most output; and noise.
                const bool high = constant ? kind == 0 : static_cast<int32_t>(n * settings.step) >= 0;
                samples.push_back(kind == 2 || kind == 6 ? static_cast<int16_t>(random()) : high ? 32767 : -32768);
            }
            const auto expected = model(samples, settings);
            CHECK(run(design, samples, settings, kind % 2 ? 0.6 : 0, random) == expected);
            CHECK(settings.gain > 0 ||
                  std::none_of(expected.begin(), expected.end(), [](auto o) { return o.saturated; }));
            CHECK(kind != 7 || expected.back().saturated);
        }
    }
    std::printf("downconverter: %d trials passed\n", trials);
}
