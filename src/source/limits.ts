// Far above real use. Past one comes a clear refusal, where a crash would come later.

export const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** Levels of a syntax tree. The native parser overflows its stack, and kills the process, near 8,000. */
export const MAX_SYNTAX_DEPTH = 1500;

/** Levels of `#if`. */
export const MAX_DIRECTIVE_DEPTH = 1000;

export const MAX_EXPRESSION_LENGTH = 2000;

export const megabytes = (bytes: number): string => `${Math.ceil(bytes / 1024 / 1024)} MB`;

/** Characters of code that one build-time value may become. */
export const MAX_VALUE_SIZE = 32 * 1024 * 1024;
