// What `Simulator` calls. A row of input is a mask of the clocks that rise, then each input. A row of
// output is what the outputs showed just before that edge.
#define API extern "C" __attribute__((visibility("default")))
#define TRACED @TRACED@
double sc_time_stamp() { return 0; }

#if TRACED
#include "verilated_vcd_c.h"
struct VcdInMemory : VerilatedVcdFile {
    std::string text;
    bool open(const std::string&) override { return true; }
    void close() override {}
    ssize_t write(const char* bytes, ssize_t count) override { text.append(bytes, count); return count; }
};
#endif

struct Sim {
    VerilatedContext context;
    std::unique_ptr<Vtop> top;
    uint64_t clocks = 0;
    std::string stopped, dumped;
#if TRACED
    VcdInMemory file;
    VerilatedVcdC vcd{&file};
#endif
};

API Sim* sim_new(int seed) {
    Sim* sim = new Sim;
    sim->context.threads(1);
    sim->context.randReset(2);
    sim->context.randSeed(seed);
    sim->context.traceEverOn(TRACED);
    sim->top.reset(new Vtop(&sim->context));
#if TRACED
    sim->top->trace(&sim->vcd, 99);
    sim->vcd.open("");
#endif
    return sim;
}

API void sim_free(Sim* sim) { delete sim; }

API const char* sim_stopped(Sim* sim) { return sim->stopped.c_str(); }

API const char* sim_dumped(Sim* sim) {
#if TRACED
    sim->vcd.flush();
    sim->dumped.clear();
    sim->dumped.swap(sim->file.text);
#endif
    return sim->dumped.c_str();
}

API void sim_run(Sim* sim, const uint32_t* in, int32_t* out, size_t rows, bool dump) try {
    if (!sim->stopped.empty()) return;
    Verilated::threadContextp(&sim->context);
    Vtop& top = *sim->top;
    for (; rows; rows--, sim->clocks++, in += @IN_COLUMNS@, out += @OUT_COLUMNS@) {
@BEFORE_EDGE@
#if TRACED
        if (dump) sim->vcd.dump(sim->clocks);
#endif
@EDGE@
        top.eval();
    }
} catch (const std::string& cause) {
    sim->stopped = cause + ", after " + std::to_string(sim->clocks) + " clocks";
}
