FROM node:22-slim AS build
WORKDIR /source
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
WORKDIR /app
COPY --from=build /source/package.json ./
COPY --from=build /source/node_modules node_modules
COPY --from=build /source/dist dist
ARG CONFIG=config/sdks.yaml
COPY ${CONFIG} sdks.yaml
ENV SDK2MCP_CACHE_DIR=/app/cache
# Installs the SDKs and reflects them now, so that a pod starts warm and needs no registry.
RUN node dist/cli.js prepare
USER 1000
EXPOSE 8080
ENTRYPOINT ["node", "dist/cli.js"]
CMD ["serve", "--http", "0.0.0.0:8080", "--no-install"]
