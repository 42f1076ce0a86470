// The driver's machine, simulated: one Verilated CAM that hears its own line. docs/registers.md has the commands.
#include "Vcam.h"
#include "platform.h"

static Vcam* cam;

static void tick() {
    cam->line_rx = cam->line_tx;
    for (int level : {0, 1}) {
        cam->clk = level;
        cam->eval();
    }
}

// Holds `valid` until the clock edge at which `ready` is high.
static void hand_over(CData& valid, const CData& ready) {
    for (valid = 1; !ready;) tick();
    tick();
    valid = 0;
}

uint32_t bus_read(uint32_t offset) {
    cam->s_axil_araddr = offset;
    hand_over(cam->s_axil_arvalid, cam->s_axil_arready);
    hand_over(cam->s_axil_rready, cam->s_axil_rvalid);
    return cam->s_axil_rdata;
}

void bus_write(uint32_t offset, uint32_t value) {
    cam->s_axil_awaddr = offset;
    cam->s_axil_wdata = value;
    cam->s_axil_wstrb = 0xF;
    cam->s_axil_wvalid = 1;
    hand_over(cam->s_axil_awvalid, cam->s_axil_awready);
    cam->s_axil_wvalid = 0;
    hand_over(cam->s_axil_bready, cam->s_axil_bvalid);
}

void stream_send(const uint8_t* bytes, size_t length) {
    for (size_t place = 0; place < length; place++) {
        cam->s_axis_tdata = bytes[place];
        cam->s_axis_tlast = place + 1 == length;
        hand_over(cam->s_axis_tvalid, cam->s_axis_tready);
    }
}

int wait_for_irq() {
    for (int cycle = 0; cycle < 1000000 && !cam->irq; cycle++) tick();
    return cam->irq;
}

int main() {
    Vcam model;
    cam = &model;
    cam->m_axis_tready = 1;
    cam->rst = 1;
    tick();
    cam->rst = 0;
    return driver_main();
}
