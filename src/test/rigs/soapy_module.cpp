// A receiver for the real SoapySDR library, as driver=rig. It hears two tones near 245 MHz and noise, in real time.
//
// Its arguments are folder, format (CF32, CS16, CS8 or CS12), stamps (0 or 1) and buffer (in seconds). It rounds its
// tuning to 1 kHz, and its rate to a 30th, 31st and so on of 61.44 MHz. Files in the folder steer it:
//   absent    it is unplugged             silent   it sends nothing, and its buffer overflows
//   zeros     its samples are zero        slow     it sends one packet a second
//   overflow  it loses so many samples    skip     the same, without a word, as a LimeSDR does
// It writes what it is told, and what it loses, to the file log there.
#include <unistd.h>

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdint>
#include <fstream>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;
using Names = std::vector<std::string>;

constexpr double TONES_HZ[] = {244'876'500, 245'100'000};
constexpr float AMPLITUDES[] = {0.06, 0.03};
constexpr float NOISE_REACH = 0.2;
constexpr size_t PACKET_SAMPLES = 2040;

std::string value(const SoapySDR::Kwargs& args, const std::string& key, const std::string& fallback) {
    return args.count(key) ? args.at(key) : fallback;
}

bool exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

class Rig : public SoapySDR::Device {
   public:
    explicit Rig(const SoapySDR::Kwargs& args)
        : folder(value(args, "folder", "/none") + "/"),
          native(value(args, "format", "CS16")),
          stamps(value(args, "stamps", "1") == "1"),
          buffer_s(std::stod(value(args, "buffer", "60"))) {}

    ~Rig() override { log("closed", ""); }

    std::string getHardwareKey() const override { return "RigRadio"; }
    size_t getNumChannels(int) const override { return 2; }
    Names listClockSources() const override { return {"internal", "external"}; }
    void setClockSource(const std::string& name) override { log("clock", name); }
    Names listAntennas(int, size_t) const override { return {"LNAH", "LNAL", "LNAW"}; }
    void setAntenna(int, size_t, const std::string& name) override { log("antenna", name); }
    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int, size_t, bool on) override { automatic = on; }
    Names listGains(int, size_t) const override { return {"LNA", "TIA", "PGA"}; }
    void setGain(int, size_t, double decibels) override { log("gain", decibels); }
    void setGain(int, size_t, const std::string& stage, double decibels) override { log(stage, decibels); }
    void setBandwidth(int, size_t, double hertz) override { log("bandwidth", hertz); }
    void setSampleRate(int, size_t, double hertz) override { rate_hz = 61.44e6 / std::round(61.44e6 / hertz); }
    double getSampleRate(int, size_t) const override { return rate_hz; }
    double getFrequency(int, size_t) const override { return center_hz; }
    Names getStreamFormats(int, size_t) const override { return {native, "CF32"}; }

    void setFrequency(int, size_t, double hertz, const SoapySDR::Kwargs&) override {
        center_hz = std::min(1.7e9, 1000 * std::round(hertz / 1000));
    }

    // Twelve bits in the low end of sixteen, as a Pluto has them.
    std::string getNativeStreamFormat(int, size_t, double& full_scale) const override {
        full_scale = native == "CF32" ? 1 : native == "CS8" ? 128 : 2048;
        return native;
    }

    SoapySDR::Stream* setupStream(int, const std::string& wanted, const std::vector<size_t>& channels,
                                  const SoapySDR::Kwargs&) override {
        format = wanted;
        log("format", format);
        log("channel", channels.at(0));
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    int activateStream(SoapySDR::Stream*, int, long long, size_t) override {
        log("started", automatic ? "with automatic gain" : "with fixed gain");
        started = Clock::now();
        noise = started.time_since_epoch().count() | 1;
        return 0;
    }

    int deactivateStream(SoapySDR::Stream*, int, long long) override {
        log("idle", "");
        return 0;
    }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t most, int& flags, long long& time_ns,
                   long timeout_us) override {
        if (elapsed_s() >= next_look_s) {
            if (exists(folder + "absent")) return SOAPY_SDR_STREAM_ERROR;
            zeros = exists(folder + "zeros");
            slow = exists(folder + "slow");
            if (exists(folder + "silent") || (slow && elapsed_s() < sent_s + 1)) {
                std::this_thread::sleep_for(std::chrono::microseconds(timeout_us));
                return SOAPY_SDR_TIMEOUT;
            }
            next_look_s = slow ? 0 : elapsed_s() + 0.02;
            lose(taken("skip"));
            if (lose(taken("overflow"))) return SOAPY_SDR_OVERFLOW;
        }
        long long waiting = std::llround(elapsed_s() * rate_hz) - index;
        if (waiting > buffer_s * rate_hz && lose(waiting)) return SOAPY_SDR_OVERFLOW;
        size_t count = std::min(most, PACKET_SAMPLES);
        std::this_thread::sleep_until(started + std::chrono::duration<double>((index + count) / rate_hz));
        fill(buffers[0], count);
        flags = stamps ? SOAPY_SDR_HAS_TIME : 0;
        time_ns = stamps ? 1'800'000'000'000'000'000 + std::llround(index * 1e9 / rate_hz) : 0;
        index += count;
        sent_s = elapsed_s();
        return count;
    }

   private:
    template <typename T>
    void log(const std::string& what, T value) const {
        std::ofstream(folder + "log", std::ios::app) << what << " " << value << "\n";
    }

    double elapsed_s() const { return std::chrono::duration<double>(Clock::now() - started).count(); }

    // Returns the number in a file, which it removes.
    long long taken(const std::string& name) const {
        long long number = 0;
        if (std::ifstream(folder + name) >> number) unlink((folder + name).c_str());
        return number;
    }

    bool lose(long long samples) {
        if (samples > 0) log("lost", samples);
        index += samples;
        return samples > 0;
    }

    void fill(void* out, size_t count) {
        std::complex<float> tones[2], steps[2];
        for (int t = 0; t < 2; t++) {
            double cycles = (TONES_HZ[t] - center_hz) / rate_hz;
            float amplitude = std::abs(cycles) < 0.5 ? AMPLITUDES[t] : 0;
            tones[t] = std::polar<double>(amplitude, 2 * M_PI * std::fmod(cycles * index, 1));
            steps[t] = std::polar(1.0, 2 * M_PI * cycles);
        }
        std::complex<float> samples[PACKET_SAMPLES];
        for (size_t i = 0; i < count && !zeros; i++) {
            noise ^= noise << 13;
            noise ^= noise >> 7;
            noise ^= noise << 17;
            samples[i] = tones[0] + tones[1] +
                         std::complex<float>(int32_t(noise), int32_t(noise >> 32)) * (NOISE_REACH / 2147483648.f);
            for (int t = 0; t < 2; t++) tones[t] *= steps[t];
        }
        const float* values = reinterpret_cast<float*>(samples);
        if (format == "CF32") {
            std::copy_n(values, 2 * count, static_cast<float*>(out));
        } else if (format == "CS16") {
            std::transform(values, values + 2 * count, static_cast<int16_t*>(out),
                           [](float x) { return std::lrint(2048 * x); });
        } else {
            // As the RTL-SDR's driver does, with a converter whose zero is 127.4.
            float zero = zeros ? 128 : 127.4;
            std::transform(values, values + 2 * count, static_cast<int8_t*>(out),
                           [=](float x) { return std::lrint(128 * x + zero) - 128; });
        }
    }

    const std::string folder, native;
    const bool stamps;
    const double buffer_s;
    std::string format;
    double rate_hz = 1e6, center_hz = 1e8, next_look_s = 0, sent_s = 0;
    bool automatic = true, zeros = false, slow = false;
    long long index = 0;
    uint64_t noise = 1;
    Clock::time_point started;
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs& args) {
    if (exists(value(args, "folder", "/none") + "/absent")) return {};
    return {{{"serial", "01"}}};
}

SoapySDR::Device* make(const SoapySDR::Kwargs& args) {
    if (find(args).empty()) throw std::runtime_error("no such radio");
    return new Rig(args);
}

SoapySDR::Registry registry("rig", &find, &make, SOAPY_SDR_ABI_VERSION);

}  // namespace
