using System.CommandLine;
using Guardian.Silo.Channels.Webhooks;

namespace Guardian.Cli.Access;

/// <summary><c>guardian webhook-secret</c>: what a receiver checks this node's webhooks with.</summary>
internal static class WebhookSecretCommand
{
    public static Command Create(Terminal terminal)
    {
        var host = new Argument<string>("HOST") { Description = "The host in the webhooks' URLs." };
        var command = new Command("webhook-secret", "Print the secret that signs the webhooks to one host.") { host };
        command.SetAction(parsed =>
        {
            var name = parsed.GetRequiredValue(host).Trim();
            if (Uri.CheckHostName(name) == UriHostNameType.Unknown)
                throw new CommandException("HOST must be a name alone, such as hooks.wallet.example.");
            var secret = WebhookSecrets.Read(new("webhook-secret", terminal.Variable), "it derives from the node's");
            terminal.Print(WebhookSecrets.For(new UriBuilder("https", name).Uri, secret));
        });
        return command;
    }
}
