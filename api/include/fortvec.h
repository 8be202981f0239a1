/* Compile FORTRAN and call it, in this process.
 *
 *   fortvec_program* program = fortvec_program_new();
 *   fortvec_module* module = NULL;
 *   fortvec_error* error = fortvec_add_file(program, "daxpy.f");
 *   if (!error) error = fortvec_compile(program, &module);
 *   if (!error) {
 *     fortvec_value arguments[] = {fortvec_ints(&n, 1), fortvec_doubles(&a, 1), fortvec_doubles(x, n), ...};
 *     error = fortvec_call(module, fortvec_find_procedure(module, "daxpy"), arguments, 6, NULL);
 *   }
 *   if (error) fprintf(stderr, "%s\n", error->message);
 *   fortvec_error_free(error);
 *   fortvec_module_free(module);
 *   fortvec_program_free(program);
 *
 * A function that can fail returns an error, which the caller frees, or NULL. Every free function takes NULL.
 * Names of procedures and COMMON blocks may be given in either letter case, and come back in lower case.
 * The structures that the library hands out by pointer may gain members at their ends; do not copy them.
 */
#ifndef FORTVEC_H
#define FORTVEC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FORTVEC_API __attribute__((visibility("default")))

/* "major.minor.patch" */
FORTVEC_API const char* fortvec_version(void);

/* ---- Errors ---- */

typedef enum fortvec_status {
  FORTVEC_BAD_SOURCE = 1, /* the Fortran does not compile */
  FORTVEC_BAD_USE = 2,    /* a wrong option or argument; nothing has run */
  FORTVEC_STOPPED = 3,    /* STOP, ERROR STOP or CALL EXIT */
  FORTVEC_FAILED = 4      /* an error at run time, a failed callback, or no memory */
} fortvec_status;

typedef struct fortvec_diagnostic {
  int is_error; /* or else a warning */
  const char* message;
  const char* file; /* "" where there is no place, and then the line is 0 */
  int line;
  int column;
} fortvec_diagnostic;

typedef struct fortvec_error {
  fortvec_status status;
  int code;            /* of a STOP */
  const char* message; /* ready to show, with the place */
  const char* file;    /* "" where there is no place, and then the line is 0 */
  int line;
  const fortvec_diagnostic* const* diagnostics; /* ends with NULL */
} fortvec_error;

FORTVEC_API void fortvec_error_free(fortvec_error* error);

/* ---- Values and signatures ---- */

typedef enum fortvec_type {
  FORTVEC_NONE = 0,
  FORTVEC_INTEGER = 1,
  FORTVEC_REAL = 2,
  FORTVEC_COMPLEX = 3,
  FORTVEC_LOGICAL = 4, /* an integer that is 0 or 1; an INTEGER value of the same size serves too */
  FORTVEC_CHARACTER = 5,
  FORTVEC_PROCEDURE = 6, /* as a value: the address of a function in gfortran's convention */
  FORTVEC_CALLBACK = 7   /* only as a value: the address of a fortvec_callback */
} fortvec_type;

/* A size, count or extent that the declarations do not give. */
#define FORTVEC_UNKNOWN ((size_t)-1)
#define FORTVEC_MAX_RANK 15

/* A scalar, an array in Fortran's order, or a procedure. It is used where it lies, and never copied. */
typedef struct fortvec_value {
  void* address;
  fortvec_type type;
  int read_only;
  size_t size;  /* bytes in one element: 8 for DOUBLE PRECISION, the length for CHARACTER */
  size_t count; /* of elements; FORTVEC_UNKNOWN is not checked */
} fortvec_value;

typedef struct fortvec_procedure fortvec_procedure;

/* An argument, a function's result, or a member of a COMMON block. */
typedef struct fortvec_variable {
  const char* name;
  const char* declaration; /* "real*8 a(lda, *)" */
  fortvec_type type;
  size_t size; /* FORTVEC_UNKNOWN for CHARACTER*(*) */
  int rank;
  int written;                        /* the procedure may store into it */
  const size_t* extents;              /* FORTVEC_UNKNOWN for each that is not a constant */
  size_t offset;                      /* bytes into a COMMON block */
  const fortvec_procedure* signature; /* how a procedure argument is called */
} fortvec_variable;

struct fortvec_procedure {
  const char* name;
  const char* file;
  int line;
  /* NULL for a subroutine, unless it has alternate returns: they are no arguments, and its INTEGER result
   * says which was taken. The result of an array-valued function is its first argument. */
  const fortvec_variable* result;
  size_t argument_count;
  const fortvec_variable* const* arguments;
};

typedef struct fortvec_common {
  const char* name; /* "" for blank COMMON */
  size_t size;
  const fortvec_variable* const* members; /* of the first of its longest layouts; ends with NULL */
} fortvec_common;

/* ---- Host functions ---- */

typedef struct fortvec_module fortvec_module;

/* One call of a callback. Its signature is that of the calls in the source. */
typedef struct fortvec_invocation {
  fortvec_module* module;
  const fortvec_procedure* signature;
  const fortvec_value* arguments;
  const fortvec_value* result; /* where to store it; NULL if there is none */
} fortvec_invocation;

typedef struct fortvec_callback {
  /* Returns NULL, or a message that fails the call in progress; it is copied at once. */
  const char* (*function)(void* context, const fortvec_invocation* invocation);
  void* context;
} fortvec_callback;

/* Cast to and from the true type: every argument by address, then a size_t for each CHARACTER argument. */
typedef void (*fortvec_function)(void);

/* ---- Programs: source and options. Any number of threads may use one that none of them changes. ---- */

typedef struct fortvec_program fortvec_program;

/* NULL if there is no memory. */
FORTVEC_API fortvec_program* fortvec_program_new(void);
FORTVEC_API void fortvec_program_free(fortvec_program* program);

/* Reads the file now. */
FORTVEC_API fortvec_error* fortvec_add_file(fortvec_program* program, const char* path);
/* The name is for messages, and its suffix gives the source form. With NULL, the text's layout does. */
FORTVEC_API fortvec_error* fortvec_add_text(fortvec_program* program, const char* name, const char* text,
                                            size_t length);
/* An option of the command line, without its dashes: ("fp", "fast"). A switch takes "1" or "0". */
FORTVEC_API fortvec_error* fortvec_set_option(fortvec_program* program, const char* name, const char* value);
/* Supplies an external, as a FORTVEC_PROCEDURE or FORTVEC_CALLBACK value. The callback is copied; its context
 * must outlive the modules. */
FORTVEC_API fortvec_error* fortvec_define(fortvec_program* program, const char* name,
                                          fortvec_value procedure);

/* The module does not need the program afterwards. */
FORTVEC_API fortvec_error* fortvec_compile(const fortvec_program* program, fortvec_module** module);

/* These give what the commands of the same names do: Fortran, JSON, and the JSON of a report. */
FORTVEC_API fortvec_error* fortvec_translate(const fortvec_program* program, char** text);
FORTVEC_API fortvec_error* fortvec_explain(const fortvec_program* program, char** json);
/* What the simulated program prints goes into `output`, unless that is NULL. */
FORTVEC_API fortvec_error* fortvec_simulate(const fortvec_program* program, char** json, char** output);
FORTVEC_API void fortvec_text_free(char* text);

/* ---- Modules: machine code with its own COMMON, SAVE variables and units ---- */

/* Another instance of the same procedures, in the state in which the program starts. */
FORTVEC_API fortvec_error* fortvec_new_instance(const fortvec_module* module, fortvec_module** instance);
/* Frees the code and closes the files. No call may be in progress. */
FORTVEC_API void fortvec_module_free(fortvec_module* module);

/* These lists end with NULL. What they point to is shared by the instances, and lasts while any does. */
FORTVEC_API const fortvec_diagnostic* const* fortvec_warnings(const fortvec_module* module);
FORTVEC_API const fortvec_procedure* const* fortvec_procedures(const fortvec_module* module);
FORTVEC_API const fortvec_common* const* fortvec_commons(const fortvec_module* module);
/* NULL if there is none of that name. */
FORTVEC_API const fortvec_procedure* fortvec_find_procedure(const fortvec_module* module, const char* name);
FORTVEC_API const fortvec_common* fortvec_find_common(const fortvec_module* module, const char* name);
/* The block's bytes in this instance, to read and write. */
FORTVEC_API void* fortvec_common_address(fortvec_module* module, const fortvec_common* common);

/* Checks each argument's type, size and count, and that none which is written is read-only; then calls.
 * The result may be NULL, unless it is CHARACTER. After any error the module may be called again. */
FORTVEC_API fortvec_error* fortvec_call(fortvec_module* module, const fortvec_procedure* procedure,
                                        const fortvec_value* arguments, size_t count,
                                        const fortvec_value* result);
/* Runs the main program, then closes its files. A STOP with code 0 is no error. */
FORTVEC_API fortvec_error* fortvec_run(fortvec_module* module);

/* The declared extents of one argument, given them all. Fills as many as its rank. */
FORTVEC_API void fortvec_extents(const fortvec_module* module, const fortvec_procedure* procedure,
                                 const fortvec_value* arguments, size_t position, size_t* extents);

/* For callers that were written for gfortran; nothing is checked. It lasts as long as the module. A call that
 * stops or fails returns zero, writes the message to unit 0, and leaves the error for fortvec_take_error.
 * NULL if the procedure is not the module's, or there is no memory. */
FORTVEC_API fortvec_function fortvec_function_pointer(fortvec_module* module,
                                                      const fortvec_procedure* procedure);
/* The first such error since the last was taken, or NULL. */
FORTVEC_API fortvec_error* fortvec_take_error(fortvec_module* module);

/* Takes all of the bytes, and returns 0 or an errno value. */
typedef int (*fortvec_writer)(void* context, const char* bytes, size_t length);
/* Fills some of the buffer. Returns how much, 0 at the end, or a negated errno value. */
typedef ptrdiff_t (*fortvec_reader)(void* context, char* buffer, size_t capacity);

/* Connect units 6, 0 and 5 to the host; with NULL, to the process's own streams again. */
FORTVEC_API fortvec_error* fortvec_set_output(fortvec_module* module, fortvec_writer writer, void* context);
FORTVEC_API fortvec_error* fortvec_set_error_output(fortvec_module* module, fortvec_writer writer,
                                                    void* context);
FORTVEC_API fortvec_error* fortvec_set_input(fortvec_module* module, fortvec_reader reader, void* context);

/* ---- Shorthand for values ---- */

static inline fortvec_value fortvec_make_value(void* address, fortvec_type type, size_t size, size_t count) {
  fortvec_value value = {address, type, 0, size, count};
  return value;
}
static inline fortvec_value fortvec_ints(int32_t* address, size_t count) {
  return fortvec_make_value(address, FORTVEC_INTEGER, sizeof *address, count);
}
static inline fortvec_value fortvec_floats(float* address, size_t count) {
  return fortvec_make_value(address, FORTVEC_REAL, sizeof *address, count);
}
static inline fortvec_value fortvec_doubles(double* address, size_t count) {
  return fortvec_make_value(address, FORTVEC_REAL, sizeof *address, count);
}
/* A text that Fortran may only read. */
static inline fortvec_value fortvec_text(const char* text, size_t length) {
  fortvec_value value = {(void*)(uintptr_t)text, FORTVEC_CHARACTER, 1, length, 1};
  return value;
}
static inline fortvec_value fortvec_function_value(fortvec_function function) {
  return fortvec_make_value((void*)(uintptr_t)function, FORTVEC_PROCEDURE, 0, 1);
}
static inline fortvec_value fortvec_callback_value(fortvec_callback* callback) {
  return fortvec_make_value(callback, FORTVEC_CALLBACK, 0, 1);
}

#ifdef __cplusplus
}
#endif

#endif
