// What Verilog with planted faults may use.
#include "verilated.h"
#include "verilated_cov.h"

extern int widecast_chosen;
extern bool widecast_measuring;
void widecast_toggled(int key, uint32_t bits);
