// The packages of the survey. The first of each row is checked. The rest are peers that its consumer installs too.
const REACT = "react@19.3.1 @types/react@19.3.0";

export const PACKAGES = `
  @aws-lambda-powertools/parser@2.32.0 zod@4.6.7
  @floating-ui/dom@1.8.0
  @mui/material@9.6.0 ${REACT} @emotion/react@11.14.0 @emotion/styled@11.14.1
  @reduxjs/toolkit@2.16.0 react@19.3.1 react-redux@9.2.0
  @tanstack/react-query@5.62.8 react@19.3.1
  @vue/compiler-core@3.5.47
  acorn@8.19.0
  ajv@8.20.0
  axios@1.21.1
  chalk@6.0.1
  commander@15.1.0
  consola@3.4.2
  date-fns@4.4.0
  dayjs@1.11.23
  eventemitter3@5.0.4
  execa@10.2.1
  fastify@5.12.8
  got@16.1.0
  graphql@17.1.0
  hono@5.0.3
  immer@11.2.10
  jose@6.2.19
  jotai@3.0.2 ${REACT}
  ky@2.2.0
  kysely@0.29.10
  lit@3.3.3
  lru-cache@11.5.3
  magic-string@1.4.5
  marked@18.2.1
  mitt@3.0.1
  mobx@7.1.3
  nanoid@6.0.2
  neverthrow@8.2.0
  ofetch@1.5.1
  p-queue@10.0.0
  pino@10.4.0
  postcss@8.5.34
  preact@11.2.0
  redux@5.0.1
  rxjs@7.8.2
  superstruct@2.0.2
  true-myth@4.1.0
  ts-pattern@5.9.2
  uuid@14.0.3
  valibot@1.6.0
  xstate@5.33.4
  yaml@2.9.1
  yup@1.7.1
  zod@4.6.7
  zustand@5.1.0 ${REACT} immer@11.2.10 use-sync-external-store@1.6.0`
  .trim()
  .split("\n")
  .map((row) => {
    const pins = row
      .trim()
      .split(" ")
      .map((pin) => pin.split(/(?<=.)@/));
    return { name: pins[0][0], version: pins[0][1], dependencies: Object.fromEntries(pins) };
  });
