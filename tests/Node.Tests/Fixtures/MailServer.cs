using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using MimeKit;
using SmtpServer;
using SmtpServer.ComponentModel;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>An SMTP server on loopback that keeps what it accepts.</summary>
internal sealed partial class MailServer : MessageStore, IAsyncDisposable
{
    private readonly ConcurrentQueue<MimeMessage> accepted = [];
    private (CancellationTokenSource Stop, Task Running)? server;
    private (string To, TaskCompletionSource Reached)? trap;

    public int Port { get; } = Loopback.FreePort();

    public bool LastWasEncrypted { get; private set; }

    public static Uri LinkIn(MimeMessage message) => new(Link().Match(message.TextBody!).Value);

    /// <param name="certificate">Offers STARTTLS with it.</param>
    public void Start(X509Certificate2? certificate = null)
    {
        var options = new SmtpServerOptionsBuilder()
            .ServerName("localhost")
            .Endpoint(endpoint =>
            {
                endpoint.Endpoint(new(IPAddress.Loopback, Port));
                if (certificate is not null)
                    endpoint.Certificate(certificate);
            })
            .Build();
        var services = new ServiceProvider();
        services.Add(this);
        var stop = new CancellationTokenSource();
        server = (stop, new SmtpServer.SmtpServer(options, services).StartAsync(stop.Token));
    }

    /// <summary>
    /// Completes when a message to this address has been sent whole. Until the server is killed, none is accepted.
    /// </summary>
    public Task HoldAsync(string to) =>
        (trap = (to, new(TaskCreationOptions.RunContinuationsAsynchronously))).Value.Reached.Task.WaitAsync(
            TimeSpan.FromSeconds(90)
        );

    /// <summary>Drops every connection where it stands.</summary>
    public async Task KillAsync()
    {
        if (server is not var (stop, running))
            return;
        await stop.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.Dispose();
        (server, trap) = (null, null);
    }

    /// <summary>Every message but the one that confirms an enrolment.</summary>
    public IEnumerable<MimeMessage> To(string address, string from) =>
        accepted.Where(message =>
            message.Subject != "Your account is protected"
            && message.To.Mailboxes.Single().Address == address
            && message.From.Mailboxes.Single().Address.StartsWith(from, StringComparison.Ordinal)
        );

    public Task<MimeMessage> ReceivesAsync(string address, string subject, string from = "wallet") =>
        Eventually.Found($"the mail '{subject}' from {from}", () =>
            To(address, from).LastOrDefault(message => message.Subject!.Contains(subject))
        );

    public override async Task<SmtpResponse> SaveAsync(
        ISessionContext context,
        IMessageTransaction transaction,
        ReadOnlySequence<byte> buffer,
        CancellationToken cancellationToken
    )
    {
        var message = await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken);

        // MimeKit parses a header at its first use, and two tests that read at once would both add to its list.
        _ = (message.From, message.To, message.Subject, message.MessageId);
        if (trap is var (to, reached) && message.To.Mailboxes.Single().Address == to)
        {
            reached.TrySetResult();
            await Task.Delay(Timeout.Infinite, cancellationToken);
        }

        LastWasEncrypted = context.Pipe.IsSecure;
        accepted.Enqueue(message);
        return SmtpResponse.Ok;
    }

    public async ValueTask DisposeAsync() => await KillAsync();

    [GeneratedRegex(@"https?://\S+#\S+")]
    private static partial Regex Link();
}
