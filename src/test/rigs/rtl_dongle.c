// Preloaded, this stands in for a dongle behind librtlsdr. It hears a tone at 245.1 MHz in noise, in real time, and its
// bytes have their zero at 127.4. With automatic gain, which rtl_sdr asks for unless it is given -g, the tone's level
// wanders.
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { R820T = 5 };

static double rate_hz, center_hz;
static int manual_gain;
static volatile int cancelled;

uint32_t rtlsdr_get_device_count(void) { return 1; }
const char* rtlsdr_get_device_name(uint32_t index) { return "Rig dongle"; }
int rtlsdr_open(void** device, uint32_t index) { return *device = &rate_hz, 0; }
int rtlsdr_close(void* device) { return 0; }
int rtlsdr_set_sample_rate(void* device, uint32_t hertz) { return rate_hz = hertz, 0; }
int rtlsdr_set_center_freq(void* device, uint32_t hertz) { return center_hz = hertz, 0; }
int rtlsdr_set_tuner_gain_mode(void* device, int manual) { return manual_gain = manual, 0; }
int rtlsdr_set_tuner_gain(void* device, int tenths) { return 0; }
int rtlsdr_set_freq_correction(void* device, int ppm) { return 0; }
int rtlsdr_get_index_by_serial(const char* serial) { return 0; }
int rtlsdr_get_tuner_type(void* device) { return R820T; }
int rtlsdr_get_tuner_gain(void* device) { return 297; }
uint32_t rtlsdr_get_center_freq(void* device) { return center_hz; }
uint32_t rtlsdr_get_sample_rate(void* device) { return rate_hz; }
int rtlsdr_reset_buffer(void* device) { return cancelled = 0; }
int rtlsdr_cancel_async(void* device) { return cancelled = 1, 0; }

int rtlsdr_get_device_usb_strings(uint32_t index, char* maker, char* product, char* serial) {
    strcpy(maker, "Rig");
    strcpy(product, "Dongle");
    strcpy(serial, "01");
    return 0;
}

int rtlsdr_get_tuner_gains(void* device, int* tenths) {
    static const int steps[] = {0, 297, 496};
    if (tenths) memcpy(tenths, steps, sizeof steps);
    return 3;
}

int rtlsdr_read_async(void* device, void (*take)(unsigned char*, uint32_t, void*), void* context, uint32_t buffers,
                      uint32_t length) {
    unsigned char* bytes = malloc(length);
    for (uint64_t index = 0; !cancelled;) {
        double counts = manual_gain ? 6.4 : 20 * drand48();
        for (uint32_t i = 0; i < length; i += 2, index++) {
            double phase = 2 * M_PI * fmod((245.1e6 - center_hz) / rate_hz * index, 1);
            bytes[i] = lrint(127.4 + counts * cos(phase) + 40 * (drand48() - 0.5));
            bytes[i + 1] = lrint(127.4 + counts * sin(phase) + 40 * (drand48() - 0.5));
        }
        take(bytes, length, context);
        usleep(1e6 * length / 2 / rate_hz);
    }
    free(bytes);
    return 0;
}
