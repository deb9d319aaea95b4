/* Text for people on standard output, wrapped for an 80-column terminal. */
#ifndef CLI_PAGE_H
#define CLI_PAGE_H

void page_paragraph(const char *text);
void page_indented(const char *text);
void page_hanging(const char *text); /* all but its first line are indented */
void page_bullet(const char *text);  /* an item of a list */

/* A term, and beside or below it what it means. */
void page_entry(const char *term, const char *meaning);

#endif
