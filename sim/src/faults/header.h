// What Verilog with planted faults may use.
#include "verilated.h"
#include "verilated_cov.h"

extern int widecast_chosen;
extern bool widecast_measuring;
void widecast_toggled(int key, uint32_t bits);

// Verilator 5.006 counts coverage with a locked addition, which takes most of the time of a run.
// It only matters here that a count is not zero.
#define fetch_add store
