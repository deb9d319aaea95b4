/* A bounds-checked reader and writer for wire bytes. Header only.
 *
 * Neither ever touches memory outside its span. Going past the end sets `overrun`, which stays
 * set, so a whole frame can be read or built first and checked once.
 */
#ifndef BOARDOP_BYTES_H
#define BOARDOP_BYTES_H

#include <boardop/types.h>

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct bop_reader {
    bop_bytes rest; /* what is still unread */
    bool overrun;
} bop_reader;

typedef struct bop_writer {
    uint8_t *data;
    uint32_t capacity;
    uint32_t length;
    bool overrun;
} bop_writer;

static inline bop_bytes bop_bytes_of(const void *data, size_t length)
{
    const bop_bytes bytes = {(const uint8_t *)data, (uint32_t)length};

    return bytes;
}

static inline bop_reader bop_reader_of(bop_bytes bytes)
{
    const bop_reader reader = {bytes, false};

    return reader;
}

/* The next `length` bytes, or none when there are fewer. */
static inline bop_bytes bop_read_bytes(bop_reader *reader, size_t length)
{
    const uint8_t *start = reader->rest.data;

    if (length > reader->rest.length) {
        reader->overrun = true;
        reader->rest.length = 0;
        return bop_bytes_of(start, 0);
    }

    if (length > 0) {
        reader->rest = bop_bytes_of(start + length, reader->rest.length - length);
    }
    return bop_bytes_of(start, length);
}

/* The numeric readers give 0 past the end. */
static inline uint8_t bop_read_u8(bop_reader *reader)
{
    const bop_bytes byte = bop_read_bytes(reader, 1);

    return byte.length == 1 ? byte.data[0] : 0;
}

static inline uint16_t bop_read_u16_be(bop_reader *reader)
{
    const uint8_t high = bop_read_u8(reader);

    return (uint16_t)(high << 8 | bop_read_u8(reader));
}

static inline uint16_t bop_read_u16_le(bop_reader *reader)
{
    const uint8_t low = bop_read_u8(reader);

    return (uint16_t)(bop_read_u8(reader) << 8 | low);
}

static inline uint32_t bop_read_u32_be(bop_reader *reader)
{
    const uint32_t high = bop_read_u16_be(reader);

    return high << 16 | bop_read_u16_be(reader);
}

static inline bop_writer bop_writer_of(uint8_t *storage, size_t capacity)
{
    const bop_writer writer = {storage, (uint32_t)capacity, 0, false};

    return writer;
}

/* All that was written, or nothing after an overrun: half a frame is never handed on. */
static inline bop_bytes bop_written(const bop_writer *writer)
{
    return bop_bytes_of(writer->data, writer->overrun ? 0 : writer->length);
}

static inline void bop_write_bytes(bop_writer *writer, const void *data, size_t length)
{
    if (length > writer->capacity - writer->length) {
        writer->overrun = true;
        return;
    }

    if (length > 0) {
        memcpy(writer->data + writer->length, data, length);
        writer->length += (uint32_t)length;
    }
}

/* The numeric writers take the low bits of `value`. */
static inline void bop_write_u8(bop_writer *writer, uint32_t value)
{
    const uint8_t byte = (uint8_t)value;

    bop_write_bytes(writer, &byte, 1);
}

static inline void bop_write_u16_be(bop_writer *writer, uint32_t value)
{
    bop_write_u8(writer, value >> 8);
    bop_write_u8(writer, value);
}

static inline void bop_write_u16_le(bop_writer *writer, uint32_t value)
{
    bop_write_u8(writer, value);
    bop_write_u8(writer, value >> 8);
}

static inline void bop_write_u32_be(bop_writer *writer, uint32_t value)
{
    bop_write_u16_be(writer, value >> 16);
    bop_write_u16_be(writer, value);
}

/* Writes formatted text. It needs one spare byte of capacity, and does not count the NUL. */
BOP_PRINTF(2, 3)
static inline void bop_write_text(bop_writer *writer, const char *format, ...)
{
    const uint32_t room = writer->capacity - writer->length;
    va_list arguments;

    va_start(arguments, format);
    const int length = vsnprintf((char *)writer->data + writer->length, room, format, arguments);
    va_end(arguments);

    if (length < 0 || (uint32_t)length >= room) {
        writer->overrun = true;
        return;
    }
    writer->length += (uint32_t)length;
}

#endif
