/* The life cycle. A call that is refused changes nothing. */
#include "instance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_STEP_S (366 * 86400.0)
#define GRACE_S 1e-6 /* lets three thirds of a second make a tick */

/* The byte before the block says how far it lies from the start of the allocation. */
void *aligned_zeros(size_t bytes) {
    uint8_t *spare = calloc(1, bytes + ALIGNMENT);
    if (!spare) return NULL;
    uint8_t *block = spare + (ALIGNMENT - (uintptr_t)spare % ALIGNMENT);
    block[-1] = (uint8_t)(block - spare);
    return block;
}

void free_aligned(void *block) {
    if (block) free((uint8_t *)block - ((uint8_t *)block)[-1]);
}

static Status allocate(Instance *self, const char *call) {
    const Resource *sizes = &self->resource;
    self->run_bytes = offsetof(Run, state) + sizes->state_bytes;
    self->run = aligned_zeros(self->run_bytes);
    self->scratch = aligned_zeros(sizes->scratch_bytes);
    self->part_ice_kg = calloc(sizes->part_count, sizeof(double));
    if (self->run && self->scratch && self->part_ice_kg) return STATUS_OK;
    return refuse(&self->log, call, "out of memory");
}

Instance *instantiate(int version, Log log, const char *call, const char *token,
                      const char *folder) {
    if (!log.name || !log.name[strspn(log.name, " \t\r\n")]) {
        log.name = "sprayice";
        refuse(&log, call, "the instance needs a name");
        return NULL;
    }
    Instance *self = calloc(1, sizeof *self + strlen(log.name) + 1);
    if (!self) {
        refuse(&log, call, "out of memory");
        return NULL;
    }
    self->version = version;
    self->log = log;
    self->log.name = strcpy((char *)(self + 1), log.name);
    if (load_resource(self, call, token, folder) || allocate(self, call)) {
        free_instance(self);
        return NULL;
    }
    const char *build;
    self->kernel = best_kernel(&build);
    reset(self);
    log_event(&self->log, "loaded %lu elements; using the %s build of the kernel",
              (unsigned long)self->resource.element_count, build);
    return self;
}

void free_instance(Instance *self) {
    if (!self) return;
    free_all_states(self);
    free_aligned(self->ship);
    free_aligned(self->scratch);
    free_aligned(self->run);
    free(self->part_ice_kg);
    free(self->element_text[0]);
    free(self->element_text[1]);
    free(self);
}

Status reset(Instance *self) {
    if (!self) return STATUS_ERROR;
    Run *run = memset(self->run, 0, self->run_bytes);
    memset(self->scratch, 0, self->resource.scratch_bytes);
    memcpy(run->settings, self->resource.settings, sizeof run->settings);
    memcpy(run->inputs, self->resource.inputs, sizeof run->inputs);
    memcpy(run->given, self->resource.inputs, sizeof run->given);
    run->mode = INSTANTIATED;
    self->stop_time_s = INFINITY;
    return STATUS_OK;
}

bool allowed(const Instance *self, const char *call, unsigned modes) {
    if (!self) return false;
    unsigned mode = self->run->mode;
    if (mode & modes) return true;
    refuse(&self->log, call, "not allowed %s",
           mode == INSTANTIATED   ? "before initialization mode"
           : mode == INITIALISING ? "in initialization mode"
           : mode == STEPPING     ? "after initialization; reset first"
                                  : "after termination; reset first");
    return false;
}

Status set_times(Instance *self, const char *call, double start_s, bool stops, double stop_s) {
    if (!allowed(self, call, INSTANTIATED)) return STATUS_ERROR;
    if (!isfinite(start_s)) return refuse(&self->log, call, "the start time must be finite");
    if (stops && !(stop_s >= start_s))
        return refuse(&self->log, call, "the stop time %.10g s is before the start time %.10g s",
                      stop_s, start_s);
    self->run->time_s = start_s;
    self->stop_time_s = stops ? stop_s : INFINITY;
    return STATUS_OK;
}

static void forget_writes(Run *run) {
    memset(run->written, 0, sizeof run->written);
    memset(run->changed, 0, sizeof run->changed);
}

/* May be repeated. The writes are kept, so that their order does not matter. */
Status evaluate_start(Instance *self, const char *call) {
    if (lay_start_ice(self, call)) return STATUS_ERROR;
    apply_inputs(self->run);
    advance(self, 0);
    return STATUS_OK;
}

Status change_mode(Instance *self, const char *call, Mode from, Mode to) {
    if (!allowed(self, call, from)) return STATUS_ERROR;
    if (to == STEPPING) {
        if (evaluate_start(self, call)) return STATUS_ERROR;
        forget_writes(self->run);
    }
    self->run->mode = to;
    return STATUS_OK;
}

/* Allows for a host that keeps its clock in single precision. */
static double time_tolerance_s(double time_s) { return 1e-5 + 2.4e-7 * fabs(time_s); }

static void run_ticks(Instance *self, int64_t ticks) {
    const double *now = self->run->outputs;
    double downflooded = now[SLOT_DOWNFLOODED], capsized = now[SLOT_CAPSIZED];
    double out_of_range = now[SLOT_OUT_OF_RANGE];
    advance(self, ticks);
    if (now[SLOT_DOWNFLOODED] != downflooded)
        log_event(&self->log, "downflooded at %.10g s", now[SLOT_DOWNFLOOD_TIME_S]);
    if (now[SLOT_CAPSIZED] != capsized)
        log_event(&self->log, "capsized at %.10g s", now[SLOT_CAPSIZE_TIME_S]);
    if (now[SLOT_OUT_OF_RANGE] != out_of_range)
        log_event(&self->log, "out_of_range is %.0f at %.10g s", now[SLOT_OUT_OF_RANGE],
                  now[SLOT_TIME_S]);
}

Status do_step(Instance *self, const char *call, double from_s, double step_s) {
    if (!allowed(self, call, STEPPING)) return STATUS_ERROR;
    Run *run = self->run;
    if (!(step_s >= 0 && step_s <= LONGEST_STEP_S))
        return refuse(&self->log, call, "the step must be from 0 to %.0f s, not %.10g",
                      LONGEST_STEP_S, step_s);
    if (!(fabs(from_s - run->time_s) <= time_tolerance_s(run->time_s)))
        return refuse(&self->log, call, "the step starts at %.10g s, but the FMU is at %.10g s",
                      from_s, run->time_s);
    if (from_s + step_s > self->stop_time_s + time_tolerance_s(self->stop_time_s))
        return refuse(&self->log, call, "the step ends at %.10g s, past the stop time %.10g s",
                      from_s + step_s, self->stop_time_s);

    bool inputs_changed = apply_inputs(run);
    forget_writes(run);
    int64_t ticks = (int64_t)(run->remainder_s + step_s + GRACE_S);
    run->remainder_s += step_s - (double)ticks;
    run->time_s = from_s + step_s;
    if (ticks > 0 || inputs_changed) run_ticks(self, ticks);
    return STATUS_OK;
}
