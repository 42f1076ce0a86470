/* What the driver needs of its machine. On a processor, the first two are cam_read and cam_write of cam.h. */
#ifndef PLATFORM_H
#define PLATFORM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

uint32_t bus_read(uint32_t offset);
void bus_write(uint32_t offset, uint32_t value);
/* Writes one frame to s_axis. */
void stream_send(const uint8_t *bytes, size_t length);
/* Returns 0 if irq does not rise in time. */
int wait_for_irq(void);

int driver_main(void);

#ifdef __cplusplus
}
#endif

#endif
