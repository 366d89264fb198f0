// Verilator's runtime. It would end the process where this throws, for the shim to catch.
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#include "verilated.cpp"
#include "verilated_threads.cpp"

void vl_fatal(const char* file, int line, const char*, const char* cause) {
    throw (file && *file ? file + (":" + std::to_string(line)) + ": " : "") + cause;
}
void vl_stop(const char* file, int line, const char* scope) { vl_fatal(file, line, scope, "$stop, $error or $fatal"); }
void vl_finish(const char* file, int line, const char* scope) { vl_fatal(file, line, scope, "$finish"); }
