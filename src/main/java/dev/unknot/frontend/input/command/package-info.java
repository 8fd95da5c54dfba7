/**
 * Understands the command lines of compilers, linkers and archivers. Words go in; sources, flags
 * that suit clang, and link inputs come out.
 */
@NullMarked
package dev.unknot.frontend.input.command;

import org.jspecify.annotations.NullMarked;
