using Guardian.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Health;

internal static class HealthRoutes
{
    // Anyone may ask, so it says which checks fail and leaves why to the log.
    public static void MapHealth(this WebApplication app) =>
        app.MapHealthChecks(
            "health",
            new()
            {
                ResponseWriter = (context, report) =>
                    context.Response.WriteAsJsonAsync(
                        report.Entries.ToDictionary(check => check.Key, check => check.Value.Status),
                        ProtocolJson.Options
                    ),
            }
        );
}
