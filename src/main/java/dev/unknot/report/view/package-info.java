/**
 * Describes a program's concurrency for people. The analyses' results go in; plain records of names
 * and places come out, which are also the JSON of {@code unknot inspect}.
 */
@NullMarked
package dev.unknot.report.view;

import org.jspecify.annotations.NullMarked;
