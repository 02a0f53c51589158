using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;

namespace Guardian.Silo.Diagnosis;

/// <summary>Tries the ways in which a node reaches users.</summary>
internal static class ChannelChecks
{
    public static CheckResult None { get; } =
        new(
            "channels",
            CheckStatus.Warning,
            "There are none, so this node can warn no user.",
            "Set email or webhooks in the settings."
        );

    public static Task<CheckResult> RunAsync(INoticeChannel channel, CancellationToken stop)
    {
        var subject = $"channel {channel.Name}";
        return CheckResult.OfAsync(
            subject,
            "Check its settings and its secret.",
            async cancellation =>
            {
                await channel.CheckAsync(cancellation);
                return new(subject, CheckStatus.Ok, "Its settings work.");
            },
            stop
        );
    }

    /// <param name="to">An email address, or a webhook's URL, which may hold a secret and is not repeated.</param>
    public static Task<CheckResult> SendTestAsync(
        IEnumerable<INoticeChannel> channels,
        string to,
        CancellationToken stop
    )
    {
        const string Subject = "test message",
            Next = "Check the address, and the channel's settings.";
        var contact = to.Contains("://", StringComparison.Ordinal) ? new Contact(Webhook: to) : new(Email: to);
        return CheckResult.OfAsync(
            Subject,
            Next,
            async cancellation =>
            {
                if (channels.FirstOrDefault(channel => channel.AddressIn(contact) is not null) is not { } channel)
                    return new(Subject, CheckStatus.Failed, "No channel takes such an address.", None.Next);
                if ((channel.AddressFault(to) ?? channel.SettingsFault(to)) is { } fault)
                    return new(Subject, CheckStatus.Failed, fault, Next);

                var notice = new Notice(
                    Guid.NewGuid().ToString("N"),
                    Address.Zero,
                    NoticeKind.Enrolled,
                    channel.Name,
                    to,
                    "A test from Guardian",
                    ["The node's operator sent this to see that its messages arrive. It concerns no account."],
                    LinkToken: null,
                    DateTimeOffset.UtcNow
                );
                await channel.SendAsync(notice, link: null, cancellation);
                return new(Subject, CheckStatus.Ok, "It was accepted. See that it arrives, and not as spam.");
            },
            stop
        );
    }
}
