// What umockdev cannot do for libgpiod 1.x. Preload it ahead of libumockdev-preload.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int open_line(unsigned pin) {
    char path[32];
    snprintf(path, sizeof path, "/dev/gpioline%u", pin);
    return open(path, O_RDWR);
}

// A line request returns a new descriptor, which a handler in another process cannot make.
int ioctl(int descriptor, unsigned long request, void *argument) {
    int (*real)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
    const int result = real(descriptor, request, argument);
    if (result == 0 && (unsigned)request == GPIO_GET_LINEEVENT_IOCTL) {
        struct gpioevent_request *events = argument;
        events->fd = open_line(events->lineoffset);
    } else if (result == 0 && (unsigned)request == GPIO_GET_LINEHANDLE_IOCTL) {
        struct gpiohandle_request *handle = argument;
        handle->fd = open_line(handle->lineoffsets[0]);
    }
    return result;
}

// The chips are found by listing /dev, which umockdev does not redirect.
int scandir(const char *folder, void *entries, void *filter, void *compare) {
    int (*real)(const char *, void *, void *, void *) = dlsym(RTLD_NEXT, "scandir");
    const char *root = getenv("UMOCKDEV_DIR");
    char moved[4096];
    if (root == NULL || strcmp(folder, "/dev") != 0) return real(folder, entries, filter, compare);
    snprintf(moved, sizeof moved, "%s/dev", root);
    return real(moved, entries, filter, compare);
}
