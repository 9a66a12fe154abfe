/* Getting and setting variables by reference. */
#include <stdlib.h>
#include <string.h>

#include "instance.h"

typedef enum { PARAMETER, START_ICE, INPUT, TIME, OUTPUT, PART_ICE, ELEMENT_ICE, THICKNESS } Role;
#define IS_SETTABLE(role) ((role) <= INPUT)
#define IS_BY_ELEMENT(role) ((role) >= ELEMENT_ICE)
/* What an input names one of, or an array has a value for each of. */
typedef enum { NOTHING, PARTS, TANKS, EQUIPMENT } Counted;

typedef struct {
    uint32_t reference;
    const char *name, *unit;
    Role role;
    Type type;
    size_t slot, size;
    double low, high;
    bool may_be_unset, is_bearing;
    Counted counted;
} Variable;

/* A reference names a whole array in FMI 3, and one of its members in FMI 2. */
typedef struct {
    const Variable *variable;
    size_t first, count;
} Span;

static const Variable variables[] = {VARIABLES}; /* in order of reference */
static const struct { size_t first, last, ruled, state_offset; } orders[] = {ORDERS};
static const char *const type_names[] = {"a real", "an integer", "a boolean", "a string"};

static int by_reference(const void *wanted, const void *row) {
    uint32_t a = *(const uint32_t *)wanted, b = ((const Variable *)row)->reference;
    return (a > b) - (a < b);
}

static size_t count_of(const Instance *self, Counted counted) {
    const Resource *ship = &self->resource;
    return counted == PARTS ? ship->part_count : counted == TANKS ? ship->tank_count : ship->equipment_count;
}

static size_t size_of(const Instance *self, const Variable *variable) {
    if (variable->role == PART_ICE) return self->resource.part_count;
    if (IS_BY_ELEMENT(variable->role)) return self->version == 2 ? 1 : self->resource.element_count;
    if (variable->role == OUTPUT && variable->counted) return count_of(self, variable->counted);
    return variable->size;
}

static bool find(const Instance *self, const char *call, Type type, uint32_t reference, Span *span) {
    uint32_t member = self->version == 2 ? reference % REFERENCE_STRIDE : 0;
    uint32_t wanted = reference - member;
    const Variable *row = bsearch(&wanted, variables, COUNT(variables), sizeof *row, by_reference);
    if (!row || member >= size_of(self, row) || (row->role == TIME && self->version == 2)) {
        refuse(&self->log, call, "no variable has the reference %lu", (unsigned long)reference);
        return false;
    }
    Type actual = IS_BY_ELEMENT(row->role) && self->version == 2 ? TYPE_STRING : row->type;
    if (actual != type) {
        refuse(&self->log, call, "wrong type: %s is %s", row->name, type_names[actual]);
        return false;
    }
    *span = (Span){row, member, self->version == 2 ? 1 : size_of(self, row)};
    return true;
}

static bool arrays_given(const Instance *self, const char *call, const void *references,
                         size_t count, const void *values) {
    if (count == 0 || (references && values)) return true;
    refuse(&self->log, call, "the references or the values are NULL");
    return false;
}

static Status wrong_count(const Instance *self, const char *call, size_t value_count) {
    return refuse(&self->log, call, "%lu values do not match the sizes of these variables",
                  (unsigned long)value_count);
}

static double part_ice_kg(Instance *self, size_t part) {
    if (!self->parts_summed) {
        memset(self->part_ice_kg, 0, self->resource.part_count * sizeof(double));
        for (size_t i = 0; i < self->resource.element_count; i++) {
            const uint8_t *row = self->ship + PART_ROW_OFFSET + i / BLOCK * SHAPE_BLOCK_BYTES;
            self->part_ice_kg[(int)((const PART_TYPE *)row)[i % BLOCK]] += element_ice_kg(self, i);
        }
        self->parts_summed = true;
    }
    return self->part_ice_kg[part];
}

/* Base64 of little-endian float32. Three elements make sixteen characters. */
static const char *element_text(Instance *self, bool is_thickness) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t count = self->resource.element_count, length = (4 * count + 2) / 3 * 4;
    char **kept = &self->element_text[is_thickness];
    if (!*kept) *kept = malloc((count + 2) / 3 * 16 + 1);
    char *text = *kept, *end = text;
    if (!text) return NULL;
    for (size_t first = 0; first < count; first += 3) {
        float three[3] = {0};
        for (size_t i = 0; i < 3 && first + i < count; i++)
            three[i] = (float)(is_thickness ? element_thickness_m(self, first + i)
                                            : element_ice_kg(self, first + i));
        for (const uint8_t *byte = (uint8_t *)three; byte < (uint8_t *)(three + 3); byte += 3) {
            uint32_t bits = (uint32_t)(byte[0] << 16 | byte[1] << 8 | byte[2]);
            for (int shift = 18; shift >= 0; shift -= 6) *end++ = digits[bits >> shift & 63];
        }
    }
    size_t padding = (3 - 4 * count % 3) % 3;
    memset(text + length - padding, '=', padding);
    text[length] = 0;
    return text;
}

static double value_of(Instance *self, const Variable *variable, size_t member) {
    switch (variable->role) {
    case PARAMETER: return self->run->settings[variable->slot];
    case START_ICE: return self->run->start_ice[variable->slot];
    case THICKNESS: return element_thickness_m(self, member);
    case INPUT: return self->run->given[variable->slot];
    case OUTPUT: return self->run->outputs[variable->slot + member];
    case PART_ICE: return part_ice_kg(self, member);
    case ELEMENT_ICE: return element_ice_kg(self, member);
    default: return self->run->time_s;
    }
}

/* An FMI 2 boolean is an int. */
static void store(const Instance *self, Type type, void *values, size_t i, double number) {
    if (type == TYPE_REAL) ((double *)values)[i] = number;
    else if (type == TYPE_INTEGER || self->version == 2) ((int32_t *)values)[i] = (int32_t)number;
    else ((uint8_t *)values)[i] = number != 0;
}

static double fetch(const Instance *self, Type type, const void *values, size_t i) {
    if (type == TYPE_REAL) return ((const double *)values)[i];
    if (type == TYPE_INTEGER) return ((const int32_t *)values)[i];
    if (self->version == 2) return ((const int32_t *)values)[i] != 0;
    return ((const uint8_t *)values)[i] != 0;
}

Status get_values(Instance *self, const char *call, Type type, const uint32_t references[],
                  size_t count, void *values, size_t value_count) {
    if (!self || !arrays_given(self, call, references, count, values)) return STATUS_ERROR;
    bool evaluated = self->run->mode != INITIALISING;
    size_t done = 0;
    for (size_t i = 0; i < count; i++) {
        Span span;
        if (!find(self, call, type, references[i], &span)) return STATUS_ERROR;
        if (span.count > value_count - done) return wrong_count(self, call, value_count);
        Role role = span.variable->role;
        if (!IS_SETTABLE(role) && role != TIME) {
            if (!allowed(self, call, ANY_MODE & ~INSTANTIATED)) return STATUS_ERROR;
            if (!evaluated && evaluate_start(self, call)) return STATUS_ERROR;
            evaluated = true;
        }
        if (type == TYPE_STRING) {
            const char *text = ((const char **)values)[done++] = element_text(self, role == THICKNESS);
            if (!text) return refuse(&self->log, call, "out of memory");
            continue;
        }
        for (size_t member = span.first; member < span.first + span.count; member++)
            store(self, type, values, done++, value_of(self, span.variable, member));
    }
    return done == value_count ? STATUS_OK : wrong_count(self, call, value_count);
}

/* An importer that interpolates between UNSET and a value passes through all that lies between. */
static bool means_unset(const Variable *variable, double number) {
    if (!variable->may_be_unset) return false;
    return number == UNSET ||
           (variable->type == TYPE_REAL && UNSET < number && number < variable->low);
}

/* What the kernel holds for a number that has passed check_setting. */
static double for_kernel(const Variable *variable, double number) {
    if (means_unset(variable, number)) return UNSET;
    if (!variable->is_bearing || fabs(number) <= variable->high) return number;
    double rest = fmod(number, 360);
    return rest < 0 ? rest + 360 : fabs(rest);
}

static Status check_setting(const Instance *self, const char *call, const Variable *variable,
                            double number) {
    if (variable->role != INPUT && self->run->mode == STEPPING)
        return refuse(&self->log, call, "%s is fixed after initialization", variable->name);
    double high = variable->counted ? (double)count_of(self, variable->counted) - 1 : variable->high;
    if (variable->role == START_ICE && variable->slot == 0) high = (double)self->resource.displacement_kg;
    if (variable->low <= number && number <= high) return STATUS_OK; /* NaN fails this */
    if (means_unset(variable, number) || (variable->is_bearing && isfinite(number))) return STATUS_OK;
    if (high < variable->low)
        return refuse(&self->log, call, "%s must stay at " UNSET_TEXT ": this ship has no tanks",
                      variable->name);
    if (variable->is_bearing)
        return refuse(&self->log, call, "%s must be a finite number of degrees", variable->name);
    return refuse(&self->log, call, "%s must be from %.10g to %.10g%s%s, not %.10g", variable->name,
                  variable->low, high, variable->unit,
                  variable->may_be_unset ? ", or " UNSET_TEXT " for unset" : "", number);
}

Status set_values(Instance *self, const char *call, Type type, const uint32_t references[],
                  size_t count, const void *values, size_t value_count) {
    if (!allowed(self, call, ANY_MODE & ~TERMINATED)) return STATUS_ERROR;
    if (!arrays_given(self, call, references, count, values)) return STATUS_ERROR;
    if (value_count != count) return wrong_count(self, call, value_count);
    Span span;
    for (size_t i = 0; i < count; i++) { /* All are checked before any is taken. */
        if (!find(self, call, type, references[i], &span)) return STATUS_ERROR;
        if (!IS_SETTABLE(span.variable->role))
            return refuse(&self->log, call, "%s is not an input or a parameter", span.variable->name);
        if (check_setting(self, call, span.variable, fetch(self, type, values, i)))
            return STATUS_ERROR;
    }
    Run *run = self->run;
    for (size_t i = 0; i < count; i++) {
        find(self, call, type, references[i], &span);
        size_t slot = span.variable->slot;
        double number = fetch(self, type, values, i);
        if (span.variable->role == PARAMETER) {
            run->settings[slot] = number;
        } else if (span.variable->role == START_ICE) {
            run->start_ice[slot] = number;
        } else {
            if (number != UNSET && means_unset(span.variable, number))
                log_event(&self->log, "%s is %.10g, below its range, and is taken as unset",
                          span.variable->name, number);
            number = for_kernel(span.variable, number);
            run->written[slot] = true;
            run->changed[slot] |= number != run->given[slot];
            run->given[slot] = number;
        }
    }
    return STATUS_OK;
}

/* Hands the kernel all that the host has written since the last step, as one call of Python's
   Simulation.set. Returns whether that made any difference. */
bool apply_inputs(Run *run) {
    double next[INPUT_COUNT];
    for (size_t slot = 0; slot < INPUT_COUNT; slot++)
        next[slot] = run->written[slot] ? run->given[slot] : run->inputs[slot];
    for (size_t i = 0; i < COUNT(orders); i++) {
        /* Helm, autopilot and heading; or the telegraph twice, and speed. */
        size_t first = orders[i].first, last = orders[i].last, ruled = orders[i].ruled;
        double *in_force = (double *)(run->state + orders[i].state_offset);
        bool was_ordered = run->inputs[first] != UNSET || run->inputs[last] != UNSET;
        bool is_ordered = (run->written[first] && next[first] != UNSET) ||
                          (run->written[last] && next[last] != UNSET);
        if (is_ordered || run->written[ruled]) {
            if (!run->written[first]) next[first] = UNSET;
            if (!run->written[last]) next[last] = UNSET;
        }
        if (is_ordered) {
            /* Many hosts write every input at every step. That must not put her back. */
            if (run->changed[ruled]) *in_force = next[ruled];
            else next[ruled] = run->inputs[ruled];
        } else if (!run->written[ruled] && was_ordered && next[first] == UNSET && next[last] == UNSET) {
            next[ruled] = *in_force; /* steady as she goes */
        }
    }
    bool differs = memcmp(run->inputs, next, sizeof next) != 0;
    memcpy(run->inputs, next, sizeof next);
    return differs;
}
