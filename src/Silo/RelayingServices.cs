using Guardian.Grains.Relaying;
using Guardian.Silo.Telemetry;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Silo;

internal static class RelayingServices
{
    public static IServiceCollection AddRelaying(this IServiceCollection services, NodeSettings settings)
    {
        services.AddHealthChecks().AddCheck<PayerAlarm>("relayer");
        return services
            .AddSingleton<IReadOnlyList<FeePayer>>([settings.Payer, .. settings.FurtherPayers])
            .AddSingleton(settings.Relaying)
            .AddSingleton<RelayPool>()
            .AddSingleton<IRelay, CountedRelay>()
            .AddSingleton<PayerAlarm>()
            .AddHostedService(provider => provider.GetRequiredService<PayerAlarm>());
    }
}
