/* Tests and assertions on CUnit.
 *
 * TEST(name) { ... } defines a test and adds it to the suite of its file, in order of appearance.
 * A failed check prints both sides and ends its test. The program takes a suite, then a test, to
 * run only that.
 */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <stdbool.h>

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void)                                      \
    {                                                                                              \
        check_add_test(__FILE__, __LINE__, #name, name);                                           \
    }                                                                                              \
    static void name(void)

#define FAIL(...) check_fail(__FILE__, __LINE__, __VA_ARGS__)

/* Ends a test that this machine cannot run. It is reported as skipped, with the reason. */
#define SKIP(reason) check_skip(reason)

#define CHECK(condition) ((condition) ? check_pass() : FAIL("%s", #condition))
#define CHECK_NUMBER(actual, expected)                                                             \
    check_number(__FILE__, __LINE__, #actual, (double)(actual), (double)(expected))
#define CHECK_TEXT(actual, expected) check_text(__FILE__, __LINE__, #actual, actual, expected)
#define CHECK_CONTAINS(actual, part) check_contains(__FILE__, __LINE__, #actual, actual, part)

/* Calls `release(subject)` when the running test ends, however it ends; the latest first. */
void check_defer(void (*release)(void *subject), void *subject);

void check_add_test(const char *file, int line, const char *name, void (*body)(void));
void check_pass(void);
__attribute__((noreturn)) void check_skip(const char *reason);
__attribute__((noreturn, format(printf, 3, 4))) void check_fail(const char *file, int line,
                                                                const char *format, ...);
void check_number(const char *file, int line, const char *source, double actual, double expected);
void check_text(const char *file, int line, const char *source, const char *actual,
                const char *expected);
void check_contains(const char *file, int line, const char *source, const char *actual,
                    const char *part);

#endif
