/* The ice of each element: reading it, and laying it at the start. */
#include <math.h>
#include <string.h>

#include "instance.h"

#define PI 3.14159265358979323846
#define IN_ICE(run, type, offset, element) \
    ((type *)((run)->state + (offset) + (element) / BLOCK * ICE_BLOCK_BYTES))[(element) % BLOCK]

static double shape(const Instance *self, size_t offset, size_t element) {
    return ((const float *)(self->ship + offset + element / BLOCK * SHAPE_BLOCK_BYTES))[element % BLOCK];
}

double element_ice_kg(const Instance *self, size_t element) {
    return IN_ICE(self->run, ICE_TYPE, ICE_ROW_OFFSET, element);
}

/* As Python's Elements.thickness_m: even over a plate, and round on a tube. */
double element_thickness_m(const Instance *self, size_t element) {
    double volume_m3 = element_ice_kg(self, element) / ICE_DENSITY_KG_M3;
    double radius_m = shape(self, DIAMETER_M_OFFSET, element) / 2;
    if (radius_m == 0) return volume_m3 / shape(self, AREA_M2_OFFSET, element);
    double section_m2 = volume_m3 / shape(self, LENGTH_M_OFFSET, element);
    return sqrt(radius_m * radius_m + section_m2 / PI) - radius_m;
}

/* As Python's add_ice: the pattern that a gale grows on a clean ship, scaled to the mass. */
Status lay_start_ice(Instance *self, const char *call) {
    static const struct { size_t slot; double value; } weather[] = {GALE};
    Run *run = self->run;
    if (!memcmp(run->start_ice, run->laid_ice, sizeof run->laid_ice)) return STATUS_OK;
    Run *gale = aligned_zeros(self->run_bytes);
    if (!gale) return refuse(&self->log, call, "out of memory");
    memcpy(gale->settings, self->resource.settings, sizeof gale->settings);
    memcpy(gale->inputs, self->resource.inputs, sizeof gale->inputs);
    gale->settings[MOTION_SLOT] = STATIC_MOTION;
    for (size_t i = 0; i < COUNT(weather); i++) gale->inputs[weather[i].slot] = weather[i].value;
    gale->inputs[WIND_FROM_SLOT] = run->start_ice[1];
    self->run = gale;
    advance(self, 0);
    advance(self, GALE_S);
    self->run = run;

    double grown_kg = gale->outputs[SLOT_ICE_MASS_KG];
    bool is_dry = !(grown_kg > 0);
    double scale = is_dry ? 0 : run->start_ice[0] / grown_kg;
    for (size_t i = 0; i < self->resource.element_count; i++) {
        IN_ICE(run, ICE_TYPE, ICE_ROW_OFFSET, i) =
            (ICE_TYPE)(scale * IN_ICE(gale, ICE_TYPE, ICE_ROW_OFFSET, i));
        IN_ICE(run, SALT_TYPE, SALT_ROW_OFFSET, i) =
            (SALT_TYPE)(scale * IN_ICE(gale, SALT_TYPE, SALT_ROW_OFFSET, i));
    }
    for (int side = 0; side < 2; side++)
        ((double *)(run->state + PORT_ICE_OFFSET))[side] =
            scale * ((double *)(gale->state + PORT_ICE_OFFSET))[side];
    free_aligned(gale);
    if (is_dry && run->start_ice[0] > 0)
        return refuse(&self->log, call, "no spray reaches her from %.10g deg", run->start_ice[1]);
    memcpy(run->laid_ice, run->start_ice, sizeof run->laid_ice);
    return STATUS_OK;
}
