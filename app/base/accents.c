#include "base/accents.h"

#include "base/memory.h"

#include <uchar.h>

/* A Hangul syllable is computed from its lead, its vowel and an optional tail. */
enum {
    FIRST_SYLLABLE = 0xAC00,
    FIRST_LEAD = 0x1100,
    FIRST_VOWEL = 0x1161,
    NO_TAIL = 0x11A7,
    LEADS = 19,
    VOWELS = 21,
    TAILS = 28,
};

/* The canonical decompositions of the Unicode Character Database. */
static const struct {
    uint32_t mark;
    const char32_t *letters;
    const char32_t *composed;
} accents[] = {
    {0x0300, U"aeiouünēōwâăêôơưyеи", U"àèìòùǜǹḕṑẁầằềồờừỳѐѝ"},
    {0x0301,
     U"aeiouyclnrszügåæøçēïkmõōpũwâăê"
     U"ôơưϊαεηιϋουωгк",
     U"áéíóúýćĺńŕśźǘǵǻǽǿḉḗḯḱḿṍṓṕṹẃấắế"
     U"ốớứΐάέήίΰόύώѓќ"},
    {0x0302, U"aeioucghjswyzạẹọ", U"âêîôûĉĝĥĵŝŵŷẑậệộ"},
    {0x0303, U"anoiuvâăeêôơưy", U"ãñõĩũṽẫẵẽễỗỡữỹ"},
    {0x0304, U"aeiouüäȧæǫöõȯygḷṛиу", U"āēīōūǖǟǡǣǭȫȭȱȳḡḹṝӣӯ"},
    {0x0306, U"aegiouȩạиужае", U"ăĕğĭŏŭḝặйўӂӑӗ"},
    {0x0307, U"cegzaobdfhmnprsśšṣtwxyſ", U"ċėġżȧȯḃḋḟḣṁṅṗṙṡṥṧṩṫẇẋẏẛ"},
    {0x0308, U"aeiouyhõūwxtιυеіаәжзиоөэучы", U"äëïöüÿḧṏṻẅẍẗϊϋёїӓӛӝӟӥӧӫӭӱӵӹ"},
    {0x0309, U"aâăeêioôơuưy", U"ảẩẳẻểỉỏổởủửỷ"},
    {0x030A, U"auwy", U"åůẘẙ"},
    {0x030B, U"ouу", U"őűӳ"},
    {0x030C, U"cdelnrstzaiouügkʒjh", U"čďěľňřšťžǎǐǒǔǚǧǩǯǰȟ"},
    {0x030F, U"aeioruѵ", U"ȁȅȉȍȑȕѷ"},
    {0x0311, U"aeioru", U"ȃȇȋȏȓȗ"},
    {0x031B, U"ou", U"ơư"},
    {0x0323, U"bdhklmnrstvwzaeioơuưy", U"ḅḍḥḳḷṃṇṛṣṭṿẉẓạẹịọợụựỵ"},
    {0x0324, U"u", U"ṳ"},
    {0x0325, U"a", U"ḁ"},
    {0x0326, U"st", U"șț"},
    {0x0327, U"cgklnrstedh", U"çģķļņŗşţȩḑḩ"},
    {0x0328, U"aeiuo", U"ąęįųǫ"},
    {0x032D, U"delntu", U"ḓḙḽṋṱṷ"},
    {0x032E, U"h", U"ḫ"},
    {0x0330, U"eiu", U"ḛḭṵ"},
    {0x0331, U"bdklnrtzh", U"ḇḏḵḻṉṟṯẕẖ"},
    {0x3099,
     U"かきくけこさしすせそたちつてとはひふへほうゝカキクケコサシス"
     U"セソタチツテトハヒフヘホウワヰヱヲヽ",
     U"がぎぐげござじずぜぞだぢづでどばびぶべぼゔゞガギグゲゴザジズ"
     U"ゼゾダヂヅデドバビブベボヴヷヸヹヺヾ"},
    {0x309A, U"はひふへほハヒフヘホ", U"ぱぴぷぺぽパピプペポ"},
};

static uint32_t compose_hangul(uint32_t letter, uint32_t mark)
{
    const uint32_t syllable = letter - FIRST_SYLLABLE;

    if (letter - FIRST_LEAD < LEADS && mark - FIRST_VOWEL < VOWELS) {
        return FIRST_SYLLABLE + ((letter - FIRST_LEAD) * VOWELS + mark - FIRST_VOWEL) * TAILS;
    }
    if (syllable < LEADS * VOWELS * TAILS && syllable % TAILS == 0 && mark > NO_TAIL &&
        mark < NO_TAIL + TAILS) {
        return letter + mark - NO_TAIL;
    }
    return 0;
}

uint32_t accents_compose(uint32_t letter, uint32_t mark)
{
    for (size_t i = 0; i < ARRAY_COUNT(accents); i++) {
        for (size_t k = 0; accents[i].mark == mark && accents[i].letters[k] != 0; k++) {
            if (accents[i].letters[k] == letter) {
                return accents[i].composed[k];
            }
        }
    }
    return compose_hangul(letter, mark);
}
