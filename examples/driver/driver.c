/* A small driver for a CAM with registers. The platform supplies the four functions of platform.h. */
#include <stdio.h>

#include "cam.h"
#include "platform.h"

enum { ADDRESS = 0x0042 };

static int fail(const char *what) {
    fprintf(stderr, "driver: %s\n", what);
    return 1;
}

int driver_main(void) {
    static const uint8_t to_itself[] = {ADDRESS >> 8, ADDRESS & 0xFF, 'h', 'i'};
    uint32_t events;

    if (bus_read(CAM_ID_OFFSET) != CAM_ID_RESET) return fail("no CAM at this address");
    bus_write(CAM_ADDRESS_LOW_OFFSET, ADDRESS);
    bus_write(CAM_IRQ_MASK_OFFSET, CAM_IRQ_STATUS_RX_FRAME | CAM_IRQ_STATUS_TX_FAILED);

    stream_send(to_itself, sizeof to_itself);
    if (!wait_for_irq()) return fail("no interrupt");
    events = bus_read(CAM_IRQ_STATUS_OFFSET);
    bus_write(CAM_IRQ_STATUS_OFFSET, events);
    if (events & CAM_IRQ_STATUS_TX_FAILED) return fail("the frame failed");

    printf("sent %lu, received %lu, events left %lu\n", (unsigned long)bus_read(CAM_COUNT_TX_SENT_OFFSET),
           (unsigned long)bus_read(CAM_COUNT_RX_FRAME_OFFSET), (unsigned long)bus_read(CAM_IRQ_STATUS_OFFSET));
    return 0;
}
