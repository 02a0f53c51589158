using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Settings;

/// <summary>A node's log, on standard output: one line for each event.</summary>
internal static class NodeLogs
{
    public static void Text(ILoggingBuilder logging) =>
        Filter(
            logging.AddSimpleConsole(console =>
                (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (
                    true,
                    true,
                    "yyyy-MM-dd HH:mm:ssZ "
                )
            )
        );

    /// <summary>Each line is an object, with the message's values by name, and the ids of its trace.</summary>
    public static void Json(ILoggingBuilder logging) =>
        Filter(
            logging
                .AddJsonConsole(console =>
                    (console.IncludeScopes, console.UseUtcTimestamp, console.TimestampFormat) = (true, true, "O")
                )
                .Configure(factory =>
                    factory.ActivityTrackingOptions = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId
                )
        );

    private static void Filter(ILoggingBuilder logging) =>
        logging
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Guardian", LogLevel.Information)
            .AddFilter("Orleans", LogLevel.Error)
            // What stops a node from starting is reported once, in one line, by the command.
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
            // Orleans' retries, which end in an error of its own when they do not help.
            .AddFilter("Polly", LogLevel.Critical)
            // Each check logs its own changes. This would repeat them at every look.
            .AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.Critical);
}
