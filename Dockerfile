FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json README.md Directory.Build.props Directory.Build.targets Directory.Packages.props ./
COPY contracts/artifacts contracts/artifacts
COPY src src
RUN dotnet publish src/Cli --configuration Release --output /app

# No shell and no package manager. A number for the user lets Kubernetes see that it is not root.
FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled
COPY --from=build /app /app
USER 1654:1654

# The diagnostic port would hand the node's keys to any process that reaches it.
ENV DOTNET_EnableDiagnostics=0
WORKDIR /etc/guardian
EXPOSE 8640 9464 11111 30000
ENTRYPOINT ["dotnet", "/app/Guardian.Cli.dll"]
CMD ["serve", "--config", "guardian.json"]
