using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Keys;
using Guardian.Protocol.Words;
using Guardian.Silo.Diagnosis;
using Guardian.Silo.Settings;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian doctor</c>: tries all that a node depends on, whether or not it runs.</summary>
internal static class DoctorCommand
{
    public static Command Create(Terminal terminal)
    {
        var (config, passwordFile, json) = (
            NodeDatabase.CreateConfigOption(),
            new KeystoreAccess(terminal).PasswordFile,
            JsonOutput.CreateOption()
        );
        var sendTest = Flags.Text(
            "--send-test",
            "ADDRESS",
            "Send a test message to this email address or webhook URL."
        );
        var command = new Command("doctor", "Try a node's chain, payers, channels and peers.")
        {
            config,
            passwordFile,
            sendTest,
            json,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var path = parsed.GetRequiredValue(config);
                var file = NodeConfig.Load(path);
                var doctor = new Doctor(new(path, file, terminal.Variable));
                using var keys = new NodeKeys(terminal, path, file, parsed.GetValue(passwordFile));
                var testAddress = parsed.GetValue(sendTest)
                    ?? (
                        file.Channels.Count > 0 && !parsed.GetValue(json)
                            ? terminal.Ask?.Invoke("Send a test message to (an address, or Enter for none): ")
                            : null
                    );

                var checks = await doctor.RunAsync(
                    keys.Own,
                    keys.Payers,
                    string.IsNullOrWhiteSpace(testAddress) ? null : testAddress.Trim(),
                    cancellation
                );
                var failed = checks.Count(check => check.Status == CheckStatus.Failed);
                terminal.Report(parsed.GetValue(json), new { Ok = failed == 0, Checks = checks }, checks.Select(Line));
                if (failed > 0)
                    throw new CommandException($"{Wording.Count(failed, "check")} failed.");
            }
        );
        return command;
    }

    private static string Line(CheckResult check) =>
        $"{check.Status.ToString().ToLowerInvariant(), -7} {check.Subject}: {check.Detail} {check.Next}".TrimEnd();
}
