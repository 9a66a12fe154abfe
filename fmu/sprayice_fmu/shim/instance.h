/* One running ship, and all that FMI 2 and FMI 3 have in common. There is no global state. */
#ifndef SPRAYICE_INSTANCE_H
#define SPRAYICE_INSTANCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "layout.h" /* written from the variable table and the kernel's records */

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#define HIDDEN
#else
#define EXPORT __attribute__((visibility("default")))
#define HIDDEN __attribute__((visibility("hidden")))
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Both versions of the standard give these numbers. */
typedef unsigned Status;
#define STATUS_OK 0u
#define STATUS_DISCARD 2u
#define STATUS_ERROR 3u

typedef enum { INSTANTIATED = 1, INITIALISING = 2, STEPPING = 4, TERMINATED = 8 } Mode;
#define ANY_MODE (INSTANTIATED | INITIALISING | STEPPING | TERMINATED)

typedef enum { TYPE_REAL, TYPE_INTEGER, TYPE_BOOLEAN, TYPE_STRING, TYPE_UNUSED } Type;

/* Where messages go. `send` adapts the host's callback, whose type depends on the version. */
typedef struct Log {
    void (*send)(const struct Log *, Status, const char *category, const char *message);
    void (*callback)(void);
    void *environment;
    const char *name;
    bool errors, events;
} Log;

/* The start of resources/ship.bin. The ship buffer follows it. */
typedef struct {
    char magic[8];
    uint32_t format;
    uint32_t crc; /* of all that follows this field */
    char kernel[KERNEL_ID_BYTES];
    char token[TOKEN_BYTES];
    uint64_t ship_bytes, state_bytes, scratch_bytes, element_count, part_count;
    uint64_t tank_count, equipment_count, displacement_kg;
    double settings[SETTING_COUNT];
    double inputs[INPUT_COUNT];
} Resource;

/* All that a rollback restores, in one block without pointers. */
typedef struct {
    uint32_t mode;
    double time_s, remainder_s;
    double start_ice[2], laid_ice[2]; /* mass and direction: as set, and as now in the state */
    /* The host's inputs. The kernel's differ from them where an order has been displaced. */
    double given[INPUT_COUNT];
    uint8_t written[INPUT_COUNT], changed[INPUT_COUNT]; /* since the last step */
    _Alignas(ALIGNMENT) double settings[SETTING_COUNT];
    _Alignas(ALIGNMENT) double inputs[INPUT_COUNT];
    _Alignas(ALIGNMENT) double outputs[OUTPUT_COUNT];
    _Alignas(ALIGNMENT) uint8_t state[];
} Run;

typedef void Kernel(const void *ship, void *settings, void *inputs, void *state, void *scratch,
                    void *outputs, int64_t ticks);

typedef struct {
    int version; /* of FMI */
    Log log;
    Resource resource;
    Kernel *kernel;
    uint8_t *ship, *scratch;
    Run *run;
    size_t run_bytes;
    double stop_time_s;
    struct Saved *saved; /* a list of the states that the host holds */
    double *part_ice_kg; /* summed when first asked for after a change */
    bool parts_summed;
    char *element_text[2]; /* of masses, and of thicknesses */
} Instance;

/* log.c. `call` is always the name of the FMI function, for messages. */
Status refuse(const Log *, const char *call, const char *format, ...);
void log_event(const Log *, const char *format, ...);
Status set_logging(Instance *, const char *call, bool on, size_t count, const char *const names[]);

/* instance.c */
void *aligned_zeros(size_t bytes);
void free_aligned(void *);
Instance *instantiate(int version, Log, const char *call, const char *token, const char *folder);
void free_instance(Instance *);
bool allowed(const Instance *, const char *call, unsigned modes);
Status set_times(Instance *, const char *call, double start_s, bool stops, double stop_s);
Status change_mode(Instance *, const char *call, Mode from, Mode to);
Status reset(Instance *);
Status do_step(Instance *, const char *call, double from_s, double step_s);
Status evaluate_start(Instance *, const char *call);

/* elements.c */
double element_ice_kg(const Instance *, size_t element);
double element_thickness_m(const Instance *, size_t element);
Status lay_start_ice(Instance *, const char *call);

/* kernel.c */
Kernel *best_kernel(const char **name);
void advance(Instance *, int64_t ticks);

/* resource.c */
uint32_t crc32_of(uint32_t crc, const void *data, size_t bytes);
char *folder_of_uri(const char *uri);
Status load_resource(Instance *, const char *call, const char *token, const char *folder);

/* values.c */
Status get_values(Instance *, const char *call, Type, const uint32_t references[], size_t count,
                  void *values, size_t value_count);
Status set_values(Instance *, const char *call, Type, const uint32_t references[], size_t count,
                  const void *values, size_t value_count);
bool apply_inputs(Run *);

/* states.c */
Status get_state(Instance *, const char *call, void **state);
Status set_state(Instance *, const char *call, void *state);
Status free_state(Instance *, const char *call, void **state);
Status serialised_size(Instance *, const char *call, void *state, size_t *bytes);
Status serialise(Instance *, const char *call, void *state, void *data, size_t bytes);
Status deserialise(Instance *, const char *call, const void *data, size_t bytes, void **state);
void free_all_states(Instance *);

#endif
