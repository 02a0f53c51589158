using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>Keeps what a node in this process logs.</summary>
internal sealed class LogRecorder : ILoggerProvider, ILogger
{
    public ConcurrentQueue<(string Message, Exception? Error)> Entries { get; } = [];

    public void AddTo(ILoggingBuilder logging) =>
        logging.AddProvider(this).SetMinimumLevel(LogLevel.None).AddFilter("Guardian", LogLevel.Information);

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => Entries.Enqueue((formatter(state, exception), exception));

    public void Dispose() { }
}
