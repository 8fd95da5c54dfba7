/** The pipeline from a linked program to findings, its cache, and its configuration. */
@NullMarked
package dev.unknot.app;

import org.jspecify.annotations.NullMarked;
