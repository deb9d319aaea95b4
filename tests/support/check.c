#include "support/check.h"

#include <CUnit/CUnit.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_TESTS = 2048,
    MAX_DEFERRED = 4096,
    MAX_SUITE_NAME = 64,
    EXIT_SKIPPED = 77, /* CTest is told to expect it */
};

struct test {
    char suite[MAX_SUITE_NAME];
    int line;
    const char *name;
    void (*body)(void);
};

struct deferred {
    void (*release)(void *subject);
    void *subject;
};

static struct test tests[MAX_TESTS];
static size_t test_count;
static struct deferred deferred[MAX_DEFERRED];
static size_t deferred_count;
static const char *skip_reason; /* of the running test */
static unsigned skipped_count;

void check_add_test(const char *file, int line, const char *name, void (*body)(void))
{
    if (test_count == MAX_TESTS) {
        abort();
    }

    struct test *test = &tests[test_count++];
    const char *suite = strrchr(file, '/') + strlen("/test_");

    *test = (struct test){.line = line, .name = name, .body = body};
    snprintf(test->suite, sizeof test->suite, "%.*s", (int)strcspn(suite, "."), suite);
}

void check_defer(void (*release)(void *subject), void *subject)
{
    if (deferred_count == MAX_DEFERRED) {
        abort();
    }
    deferred[deferred_count++] = (struct deferred){release, subject};
}

static void release_deferred(void)
{
    while (deferred_count > 0) {
        const struct deferred last = deferred[--deferred_count];

        last.release(last.subject);
    }
}

void check_pass(void)
{
    CU_PASS("");
}

void check_skip(const char *reason)
{
    skip_reason = reason;
    longjmp(*CU_get_current_test()->pJumpBuf, 1);
}

void check_fail(const char *file, int line, const char *format, ...)
{
    static char message[16384];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    /* CUnit leaves a test by longjmp, and has nowhere to go once the test is over. */
    printf("\n%s:%d: %s\n", file, line, message);
    fflush(stdout);
    CU_assertImplementation(CU_FALSE, (unsigned)line, "see above", file, "", CU_TRUE);
    abort();
}

void check_number(const char *file, int line, const char *source, double actual, double expected)
{
    if (!(fabs(actual - expected) < 1e-9)) {
        check_fail(file, line, "%s is %.15g, not %.15g", source, actual, expected);
    }
    check_pass();
}

void check_text(const char *file, int line, const char *source, const char *actual,
                const char *expected)
{
    if (actual == NULL || strcmp(actual, expected) != 0) {
        check_fail(file, line, "%s\n   is \"%s\"\n  not \"%s\"", source, actual ? actual : "(null)",
                   expected);
    }
    check_pass();
}

void check_contains(const char *file, int line, const char *source, const char *actual,
                    const char *part)
{
    if (actual == NULL || strstr(actual, part) == NULL) {
        check_fail(file, line, "%s\n       is \"%s\"\n  without \"%s\"", source,
                   actual ? actual : "(null)", part);
    }
    check_pass();
}

static int compare_tests(const void *left, const void *right)
{
    const struct test *a = left;
    const struct test *b = right;
    const int by_suite = strcmp(a->suite, b->suite);

    return by_suite != 0 ? by_suite : a->line - b->line;
}

static bool is_wanted(const char *name, const char *wanted)
{
    return wanted == NULL || strcmp(name, wanted) == 0;
}

static void register_tests(const char *wanted_suite, const char *wanted_test)
{
    CU_pSuite suite = NULL;

    qsort(tests, test_count, sizeof *tests, compare_tests);
    for (const struct test *test = tests; test < tests + test_count; test++) {
        if (!is_wanted(test->suite, wanted_suite) || !is_wanted(test->name, wanted_test)) {
            continue;
        }
        if (suite == NULL || strcmp(suite->pName, test->suite) != 0) {
            suite = CU_add_suite_with_setup_and_teardown(test->suite, NULL, NULL, NULL,
                                                         release_deferred);
        }
        CU_add_test(suite, test->name, test->body);
    }
}

static void print_start(CU_Test *const test, CU_Suite *const suite)
{
    printf("%s.%s ...\n", suite->pName, test->pName);
    fflush(stdout);
}

/* `./dev test` gathers the lines that start with SKIPPED. */
static void print_result(CU_Test *const test, CU_Suite *const suite,
                         CU_FailureRecord *const failure)
{
    if (failure != NULL) {
        printf("FAILED %s.%s\n", suite->pName, test->pName);
    } else if (skip_reason != NULL) {
        printf("SKIPPED %s.%s: %s\n", suite->pName, test->pName, skip_reason);
        skipped_count++;
    }
    skip_reason = NULL;
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_IGN);
    if (CU_initialize_registry() != CUE_SUCCESS) {
        return EXIT_FAILURE;
    }

    register_tests(argc > 1 ? argv[1] : NULL, argc > 2 ? argv[2] : NULL);
    CU_set_test_start_handler(print_start);
    CU_set_test_complete_handler(print_result);
    CU_run_all_tests();

    /* CU_run_all_tests succeeds even when assertions fail, or when nothing ran. */
    const unsigned run = CU_get_number_of_tests_run();
    const unsigned failed = CU_get_number_of_tests_failed();

    CU_cleanup_registry();
    printf("%u passed, %u failed, %u skipped\n", run - failed - skipped_count, failed,
           skipped_count);
    if (failed > 0 || run == 0) {
        return EXIT_FAILURE;
    }
    return skipped_count == run ? EXIT_SKIPPED : EXIT_SUCCESS;
}
