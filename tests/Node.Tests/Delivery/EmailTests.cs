using Guardian.Grains.Notices;
using Guardian.Silo.Channels.Email;

namespace Guardian.Node.Tests.Delivery;

public sealed class EmailTests
{
    [Fact]
    public async Task Text_stays_text_in_the_html_part()
    {
        await using var server = new MailServer();
        server.Start();
        var notice = new Notice(
            "msg_1",
            default,
            NoticeKind.WasThisYou,
            "email",
            "ada@example.org",
            "<b>Title",
            ["<img src=x> & more"],
            null,
            DateTimeOffset.UtcNow
        );

        await new EmailChannel(new("127.0.0.1", server.Port, "wallet@example.org")).SendAsync(
            notice,
            new("https://wallet.example/account#0x1.abc"),
            default
        );

        var mail = await server.ReceivesAsync("ada@example.org", "Title");
        Assert.Contains("&lt;img src=x&gt; &amp; more", mail.HtmlBody);
        Assert.DoesNotContain("<b>", mail.HtmlBody);
        Assert.Contains("<img src=x> & more", mail.TextBody);
        Assert.Equal(("msg_1@example.org", "#0x1.abc"), (mail.MessageId, MailServer.LinkIn(mail).Fragment));
    }

    [Theory]
    [InlineData("ada@example.org\r\nBcc: eve@example.org", null)]
    [InlineData("ada@example.org,eve@example.org", null)]
    [InlineData("Ada<ada@example.org>", null)]
    [InlineData(null, "file:///etc/hosts")]
    [InlineData(null, "https://user:password@wallet.example/")]
    [InlineData(null, null)]
    public void Contact_that_is_not_one_plain_address_is_refused(string? email, string? webhook)
    {
        var ballot = new Ballot(
            ChainIds.Sepolia,
            default,
            new SetContact(new(email, webhook), DateTimeOffset.UtcNow),
            0,
            0u,
            DateTimeOffset.UtcNow
        );
        Assert.Matches(
            "email address|webhook",
            Assert.Throws<FormatException>(() => BallotChecks.CheckedHash(new(ballot))).Message
        );
    }
}
