// The usual shim, with a choice of fault, and with coverage written as each instance ends.
#define sim_run plain_run
#define sim_free plain_free
@SHIM@
#undef sim_run
#undef sim_free

int widecast_chosen;
bool widecast_measuring;
static std::string folder;
static FILE* toggles;
static std::set<Sim*> started;

void widecast_toggled(int key, uint32_t bits) { fprintf(toggles, "T %d %u\n", key, bits); }

API void sim_choose(int fault, const char* coverage_folder) {
    widecast_chosen = fault;
    folder = coverage_folder;
}

API void sim_run(Sim* sim, const uint32_t* in, int32_t* out, size_t rows, bool dump) {
    if (!rows) return;
    // The first call is the reset. What the random power-up state reaches does not count.
    const bool first = !folder.empty() && started.insert(sim).second;
    widecast_measuring = !folder.empty() && !first;
    plain_run(sim, in, out, rows, dump);
    if (first) sim->context.coveragep()->zero();
}

API void sim_free(Sim* sim) {
    static int files;
    const std::string path = folder + "/" + std::to_string(files++);
    Verilated::threadContextp(&sim->context);
    if (started.erase(sim) && (toggles = fopen((path + ".toggles").c_str(), "w"))) {
        sim->top->final();
        fclose(toggles);
        sim->context.coveragep()->write((path + ".lines").c_str());
    }
    plain_free(sim);
}
