/** The works that explanations and the methods paragraph cite. */
export const REFERENCES: Readonly<Record<string, { readonly short: string; readonly full: string }>> = {
  andersonRubin1949: {
    short: 'Anderson and Rubin (1949)',
    full: 'Anderson, T. W. and Rubin, H. (1949). Estimation of the parameters of a single equation in a complete system of stochastic equations. Annals of Mathematical Statistics 20(1), 46-63.',
  },
  andrews2003: {
    short: 'Andrews (2003)',
    full: 'Andrews, D. W. K. (2003). End-of-sample instability tests. Econometrica 71(6), 1661-1694.',
  },
  bellMcCaffrey2002: {
    short: 'Bell and McCaffrey (2002)',
    full: 'Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in standard errors for linear regression with multi-stage samples. Survey Methodology 28(2), 169-181.',
  },
  bertrand2004: {
    short: 'Bertrand, Duflo and Mullainathan (2004)',
    full: 'Bertrand, M., Duflo, E. and Mullainathan, S. (2004). How much should we trust differences-in-differences estimates? Quarterly Journal of Economics 119(1), 249-275.',
  },
  borusyak2024: {
    short: 'Borusyak, Jaravel and Spiess (2024)',
    full: 'Borusyak, K., Jaravel, X. and Spiess, J. (2024). Revisiting event-study designs: Robust and efficient estimation. Review of Economic Studies 91(6), 3253-3285.',
  },
  callawaySantAnna2021: {
    short: "Callaway and Sant'Anna (2021)",
    full: "Callaway, B. and Sant'Anna, P. H. C. (2021). Difference-in-differences with multiple time periods. Journal of Econometrics 225(2), 200-230.",
  },
  cameron2008: {
    short: 'Cameron, Gelbach and Miller (2008)',
    full: 'Cameron, A. C., Gelbach, J. B. and Miller, D. L. (2008). Bootstrap-based improvements for inference with clustered errors. Review of Economics and Statistics 90(3), 414-427.',
  },
  cameron2011: {
    short: 'Cameron, Gelbach and Miller (2011)',
    full: 'Cameron, A. C., Gelbach, J. B. and Miller, D. L. (2011). Robust inference with multiway clustering. Journal of Business and Economic Statistics 29(2), 238-249.',
  },
  carter2017: {
    short: 'Carter, Schnepel and Steigerwald (2017)',
    full: 'Carter, A. V., Schnepel, K. T. and Steigerwald, D. G. (2017). Asymptotic behavior of a t-test robust to cluster heterogeneity. Review of Economics and Statistics 99(4), 698-709.',
  },
  conleyTaber2011: {
    short: 'Conley and Taber (2011)',
    full: 'Conley, T. G. and Taber, C. R. (2011). Inference with "difference in differences" with a small number of policy changes. Review of Economics and Statistics 93(1), 113-125.',
  },
  davidsonMacKinnon2010: {
    short: 'Davidson and MacKinnon (2010)',
    full: 'Davidson, R. and MacKinnon, J. G. (2010). Wild bootstrap tests for IV regression. Journal of Business and Economic Statistics 28(1), 128-144.',
  },
  donaldLang2007: {
    short: 'Donald and Lang (2007)',
    full: 'Donald, S. G. and Lang, K. (2007). Inference with difference-in-differences and other panel data. Review of Economics and Statistics 89(2), 221-233.',
  },
  fermanPinto2019: {
    short: 'Ferman and Pinto (2019)',
    full: 'Ferman, B. and Pinto, C. (2019). Inference in differences-in-differences with few treated groups and heteroskedasticity. Review of Economics and Statistics 101(3), 452-467.',
  },
  hansen2025: {
    short: 'Hansen (2025)',
    full: 'Hansen, B. E. (2025). Standard errors for difference-in-difference regression. Journal of Applied Econometrics 40, 291-309.',
  },
  holm1979: {
    short: 'Holm (1979)',
    full: 'Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of Statistics 6(2), 65-70.',
  },
  liangZeger1986: {
    short: 'Liang and Zeger (1986)',
    full: 'Liang, K.-Y. and Zeger, S. L. (1986). Longitudinal data analysis using generalized linear models. Biometrika 73(1), 13-22.',
  },
  mackinnonNielsenWebb2022: {
    short: 'MacKinnon, Nielsen and Webb (2022)',
    full: 'MacKinnon, J. G., Nielsen, M. Ø. and Webb, M. D. (2022). Leverage, influence, and the jackknife in clustered regression models: Reliable inference using summclust. arXiv:2205.03288.',
  },
  mackinnonNielsenWebb2023: {
    short: 'MacKinnon, Nielsen and Webb (2023)',
    full: 'MacKinnon, J. G., Nielsen, M. Ø. and Webb, M. D. (2023). Fast and reliable jackknife and bootstrap methods for cluster-robust inference. Journal of Applied Econometrics 38(5), 671-694.',
  },
  mackinnonNielsenWebb2023level: {
    short: 'MacKinnon, Nielsen and Webb (2023b)',
    full: 'MacKinnon, J. G., Nielsen, M. Ø. and Webb, M. D. (2023b). Testing for the appropriate level of clustering in linear regression models. arXiv:2301.04522.',
  },
  mackinnonNielsenWebb2024: {
    short: 'MacKinnon, Nielsen and Webb (2024)',
    full: 'MacKinnon, J. G., Nielsen, M. Ø. and Webb, M. D. (2024). Cluster-robust jackknife and bootstrap inference for logistic regression models. arXiv:2406.00650.',
  },
  mackinnonWebb2017: {
    short: 'MacKinnon and Webb (2017)',
    full: 'MacKinnon, J. G. and Webb, M. D. (2017). Wild bootstrap inference for wildly different cluster sizes. Journal of Applied Econometrics 32(2), 233-254.',
  },
  mackinnonWebb2018: {
    short: 'MacKinnon and Webb (2018)',
    full: "MacKinnon, J. G. and Webb, M. D. (2018). Pitfalls when estimating treatment effects using clustered data. Queen's Economics Department Working Paper 1387.",
  },
  mackinnonWebb2020: {
    short: 'MacKinnon and Webb (2020)',
    full: 'MacKinnon, J. G. and Webb, M. D. (2020). Randomization inference for difference-in-differences with few treated clusters. Journal of Econometrics 218(2), 435-450.',
  },
  mackinnonWhite1985: {
    short: 'MacKinnon and White (1985)',
    full: 'MacKinnon, J. G. and White, H. (1985). Some heteroskedasticity-consistent covariance matrix estimators with improved finite sample properties. Journal of Econometrics 29(3), 305-325.',
  },
  montielOleaPflueger2013: {
    short: 'Montiel Olea and Pflueger (2013)',
    full: 'Montiel Olea, J. L. and Pflueger, C. (2013). A robust test for weak instruments. Journal of Business and Economic Statistics 31(3), 358-369.',
  },
  pustejovskyTipton2018: {
    short: 'Pustejovsky and Tipton (2018)',
    full: 'Pustejovsky, J. E. and Tipton, E. (2018). Small-sample methods for cluster-robust variance estimation and hypothesis testing in fixed effects models. Journal of Business and Economic Statistics 36(4), 672-683.',
  },
  romanoWolf2005: {
    short: 'Romano and Wolf (2005)',
    full: 'Romano, J. P. and Wolf, M. (2005). Stepwise multiple testing as formalized data snooping. Econometrica 73(4), 1237-1282.',
  },
  webb2013: {
    short: 'Webb (2013)',
    full: "Webb, M. D. (2013). Reworking wild bootstrap based inference for clustered errors. Queen's Economics Department Working Paper 1315.",
  },
}
