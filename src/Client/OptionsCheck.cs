using Microsoft.Extensions.Options;

namespace Guardian.Client;

internal sealed class OptionsCheck : IValidateOptions<GuardianClientOptions>
{
    public ValidateOptionsResult Validate(string? name, GuardianClientOptions options) =>
        Fault(options) is { } fault
            ? ValidateOptionsResult.Fail($"{nameof(GuardianClientOptions)}.{fault}")
            : ValidateOptionsResult.Success;

    private static string? Fault(GuardianClientOptions options) =>
        string.IsNullOrWhiteSpace(options.ApiKey) ? "ApiKey is missing. 'guardian tenant add' makes one."
        : options.Gateways.FirstOrDefault(gateway => GatewayList.Parse(gateway) is null) is { } bad
            ? $"Gateways holds \"{bad}\", which is not host:port."
        : options.Patience < TimeSpan.Zero ? "Patience is negative."
        : options.Certificate is null
            ? options.Gateways.FirstOrDefault(gateway => !GatewayList.Parse(gateway)!.IsLoopback) is { } remote
                    ? $"Certificate is missing, so the key would travel to {remote} in the clear."
                : null
        : !options.Certificate.HasPrivateKey ? "Certificate has no private key."
        : options.Authority.Count == 0 ? "Authority is missing, so no silo could be trusted."
        : null;
}
